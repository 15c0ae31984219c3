"""`fiscal chaos`: sells while its own processes and services fail, then compares the books."""

import os
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from random import Random
from shutil import which
from tempfile import TemporaryDirectory

from benchmarks.rig import Rig, rig
from benchmarks.site.apps import SWITCH
from fiscal_project.embedded.processes import LOOPBACK, Child, StartupError, lasting_port
from fiscal_project.embedded.stack import Layout

SHOWN_FAULTS = 30


def main(argv: Sequence[str]) -> int:
    parser = ArgumentParser(prog="fiscal chaos", description="Exits non-zero on a fault.")
    parser.add_argument("--seed", type=int, default=1, help="chooses the sales and the failures")
    parser.add_argument("--sales", type=int, default=500)
    parser.add_argument(
        "--without",
        choices=["idempotency", "asking"],
        help="switch a safeguard off, to see the check fail",
    )
    parser.add_argument("--data-dir", type=Path, help="an empty folder in which to keep the data")
    arguments = parser.parse_args(argv)

    with _broker() as redis_url:
        settings = {"REDIS_URL": redis_url, SWITCH: "1" if arguments.without == "asking" else ""}
        layout = Layout(web_processes=3, workers=2, environment=settings)
        with rig(layout, arguments.data_dir) as running:
            faults = _run(running, arguments)
    for fault in faults[:SHOWN_FAULTS]:
        print(f"FAULT  {fault}")
    print(f"{len(faults)} faults." if faults else "Nothing lost, doubled, forked or stuck.")
    return int(bool(faults))


def _run(running: Rig, arguments: Namespace) -> list[str]:
    from benchmarks import audit
    from benchmarks.failures import Saboteur
    from benchmarks.shoppers import Shoppers

    started = time.monotonic()
    shoppers = Shoppers(running, arguments.seed, keyed=arguments.without != "idempotency")
    with Saboteur(running, Random(arguments.seed)) as saboteur:
        shoppers.shop(arguments.sales)
    print(f"Acknowledged: {_listed(shoppers.acts)}. Repeated requests: {shoppers.repeats}.")
    print(f"Failures: {_listed(saboteur.done)}.")
    sys.stdout.flush()
    stuck = audit.settle()
    print(f"Selling and recovery took {time.monotonic() - started:.0f} s.")
    return [*shoppers.faults, *stuck, *audit.compare(running, shoppers.acknowledged)]


def _listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in sorted(counts.items()))


@contextmanager
def _broker() -> Iterator[str]:
    """With `REDIS_URL` set, a Redis of our own: the one it names is never emptied or used."""
    if not os.environ.get("REDIS_URL"):
        yield ""
        return
    program = which("redis-server")
    if program is None:
        raise StartupError("REDIS_URL is set, so this needs Redis: apt-get install redis-server.")
    with TemporaryDirectory(prefix="fiscal-redis-") as name:
        port = lasting_port(Path(name) / "port")
        command = [program, "--bind", LOOPBACK, "--port", str(port), "--save", "", "--dir", name]
        redis = Child("redis", command, log=Path(name) / "log")
        redis.start()
        try:
            redis.wait_until(lambda: b"Ready to accept" in redis.log.read_bytes())
            yield f"redis://{LOOPBACK}:{port}/0"
        finally:
            redis.kill()
