"""The `fiscal` command. Each subcommand is imported only when it is chosen."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from fiscal_project.embedded.folder import DataFolder
from fiscal_project.embedded.processes import LOOPBACK, StartupError
from fiscal_project.schedule import JOBS

INTERRUPTED = 130

# Name: (function below `fiscal_project`, what it does).
COMMANDS = {
    "demo": ("demo.command:demo", "start everything with sample data, and show an outage"),
    "serve": ("commands.servers:serve", "start everything on this machine, for real use"),
    "jobs": ("commands.upkeep:jobs", "run periodic jobs once, treating all waits as elapsed"),
    "verify": ("commands.upkeep:verify", "recheck signatures, chains, numbers and balances"),
    "import": ("commands.upkeep:import_file", "import clients or products from CSV or XLSX"),
    "backup": ("commands.backups:backup", "save the database, keys and files in one file"),
    "restore": ("commands.backups:restore", "load a backup into an empty data folder"),
    "manage": ("commands.upkeep:manage", "run a Django management command"),
    "web": ("commands.servers:become", "be one web server of a scaled-out installation"),
    "worker": ("commands.servers:become", "be one worker of a scaled-out installation"),
    "beat": ("commands.servers:become", "be the scheduler of a scaled-out installation"),
    "new-regime": ("new_regime.command:new_regime", "write a new country as a package"),
    "test": ("commands.development:test", "run the tests; other arguments go to pytest"),
    "bench": ("commands.development:measure", "run the benchmark"),
    "chaos": ("commands.development:measure", "run the fault test"),
}
HAND_ON_ARGUMENTS = {"manage", "web", "worker", "beat", "test", "bench", "chaos"}


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="fiscal", description="Turns sales into legally valid documents.")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands = {}
    for name, (_, purpose) in COMMANDS.items():
        commands[name] = subparsers.add_parser(
            name,
            help=purpose,
            description=purpose,
            allow_abbrev=False,
            add_help=name not in HAND_ON_ARGUMENTS,
        )
        commands[name].add_argument(
            "--data-dir", type=Path, metavar="DIR", help="where the data is kept (default .fiscal)"
        )
    _add_arguments(commands)
    return parser


def _add_arguments(commands: dict[str, ArgumentParser]) -> None:
    switch: dict[str, Any] = {"action": "store_true"}
    for name in ("demo", "serve"):
        commands[name].add_argument("--port", type=int, default=8000, help="default 8000")
    commands["demo"].add_argument("--no-tour", **switch, help="only start and serve")
    commands["demo"].add_argument("--exit", **switch, help="stop after the tour")
    commands["serve"].add_argument("--host", default=LOOPBACK, help=f"default {LOOPBACK}")
    commands["serve"].add_argument("--workers", type=int, default=1, help="default 1")
    commands["jobs"].add_argument("names", nargs="*", metavar="NAME", help=", ".join(JOBS))
    commands["verify"].add_argument(
        "--archive", type=Path, metavar="FILE", help="check a till journal's archive instead"
    )
    commands["import"].add_argument("kind", choices=["clients", "products"])
    commands["import"].add_argument("--location", required=True, metavar="ID")
    commands["import"].add_argument(
        "--decimal-mark", choices=".,", default="", metavar="MARK", help="how to read 1.234: . or ,"
    )
    commands["import"].add_argument(
        "--dry-run", action="store_true", help="check, but store nothing"
    )
    commands["new-regime"].add_argument("name", metavar="NAME", help="such as costa_rica")
    commands["new-regime"].add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="a new or empty folder"
    )
    commands["new-regime"].add_argument(
        "--from-docs",
        type=Path,
        metavar="FILE",
        help="have Claude draft the adapter from this specification, a PDF or text",
    )
    for name in ("import", "backup", "restore"):
        commands[name].add_argument("file", type=Path, metavar="FILE")


def parse(argv: Sequence[str] | None) -> Namespace:
    parser = build_parser()
    arguments, arguments_left = parser.parse_known_args(argv)
    if arguments_left and arguments.command not in HAND_ON_ARGUMENTS:
        parser.error(f"unrecognized arguments: {' '.join(arguments_left)}")
    arguments.rest = arguments_left
    default = Path(os.environ.get("FISCAL_DATA_DIR") or ".fiscal")
    arguments.folder = DataFolder(arguments.data_dir or default)
    return arguments


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse(argv)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    try:
        return int(resolve_name(f"fiscal_project.{COMMANDS[arguments.command][0]}")(arguments))
    except StartupError as error:
        print(f"fiscal: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
