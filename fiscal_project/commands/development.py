"""`fiscal test`, `bench` and `chaos`."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from pkgutil import resolve_name
from typing import NoReturn

from fiscal_project.embedded.processes import StartupError
from fiscal_project.embedded.stack import CODE


def test(arguments: Namespace) -> NoReturn:
    if not (CODE / "pytest.ini").exists():
        raise StartupError("The tests are not installed. Use ./run test in a clone of the source.")
    if not arguments.rest or not Path.cwd().is_relative_to(CODE):
        os.chdir(CODE)
    is_whole_suite = all(each.startswith("-") for each in arguments.rest)
    # More processes than cores, since each often waits for its database, sandbox or browser.
    in_parallel = ["-n", str(min((os.cpu_count() or 1) + 1, 4))] if is_whole_suite else []
    # Named, so that it also holds for the tests of a regime in another folder.
    options = ["-c", str(CODE / "pytest.ini"), *in_parallel]
    if "--quick" not in arguments.rest and os.environ.pop("PYTHONDONTWRITEBYTECODE", ""):
        # Each process that a test starts would compile everything again. Keep bytecode apart.
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(CODE / ".cache" / "bytecode"))
    os.execv(sys.executable, [sys.executable, "-m", "pytest", *options, *arguments.rest])


def measure(arguments: Namespace) -> int:
    folder = ["--data-dir", str(arguments.data_dir)] if arguments.data_dir else []
    main = resolve_name(f"benchmarks.{arguments.command}:main")
    return int(main([*arguments.rest, *folder]) or 0)
