"""Commands that need the checkout: the tests and the benchmarks are not in the wheel."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from pkgutil import resolve_name
from typing import NoReturn

from fiscal_project.embedded.processes import StartupError
from fiscal_project.embedded.stack import CODE


def test(arguments: Namespace) -> NoReturn:
    _require_checkout(arguments.command)
    if not arguments.rest or not Path.cwd().is_relative_to(CODE):
        os.chdir(CODE)
    os.execv(sys.executable, [sys.executable, "-m", "pytest", *(arguments.rest or ["-n", "2"])])


def measure(arguments: Namespace) -> int:
    _require_checkout(arguments.command)
    folder = ["--data-dir", str(arguments.data_dir)] if arguments.data_dir else []
    main = resolve_name(f"benchmarks.{arguments.command}:main")
    return int(main([*arguments.rest, *folder]) or 0)


def _require_checkout(command: str) -> None:
    if not (CODE / "pytest.ini").exists():
        raise StartupError(f"`{command}` needs a clone of the source. There, use ./run {command}.")
