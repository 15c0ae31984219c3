"""`python -m sandbox --data-dir DIR`: prints its addresses as one JSON line, then serves."""

import argparse
import json
import logging
import pkgutil
import sys
import threading
import time
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import sandbox
from sandbox.server import Server
from sandbox.service import Service
from sandbox.world import World

TICK_SECONDS = 0.2


def load_services(world: World, others: Sequence[str] = ()) -> dict[str, Service]:
    """Each package beside this file, and each of the `others`, lists its classes in `SERVICES`."""
    own = [each.name for each in pkgutil.iter_modules(sandbox.__path__, "sandbox.") if each.ispkg]
    packages = dict.fromkeys([*own, *others])
    classes = [each for name in packages for each in import_module(name).SERVICES]
    return {each.name: each(world) for each in classes}


def keep_ticking(service: Service) -> None:
    while True:
        time.sleep(TICK_SECONDS)
        try:
            service.tick()
        except Exception:
            logging.getLogger(__name__).exception("%s failed in the background.", service.name)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m sandbox", description=sandbox.__doc__)
    parser.add_argument("--data-dir", type=Path, required=True)
    parser.add_argument("--port", type=int, default=0, help="0 takes any free port")
    parser.add_argument("--tls-port", type=int, default=0)
    parser.add_argument(
        "--load", action="append", default=[], metavar="PACKAGE", help="serve its services too"
    )
    arguments = parser.parse_args()

    world = World(arguments.data_dir)
    print(world.schemas.notice, file=sys.stderr, flush=True)
    services = load_services(world, arguments.load)
    plain = Server(arguments.port, world, services, tls=False)
    secure = Server(arguments.tls_port, world, services, tls=True)
    threading.Thread(target=secure.serve_forever, daemon=True).start()
    for service in services.values():
        if type(service).tick is not Service.tick:
            threading.Thread(target=keep_ticking, args=[service], daemon=True).start()
    addresses = {
        "SANDBOX_URL": f"http://127.0.0.1:{plain.server_port}",
        "SANDBOX_TLS_URL": f"https://127.0.0.1:{secure.server_port}",
        "SANDBOX_CA_FILE": str(world.ca.certificate_file.resolve()),
    }
    print(json.dumps(addresses), flush=True)
    plain.serve_forever()


if __name__ == "__main__":
    main()
