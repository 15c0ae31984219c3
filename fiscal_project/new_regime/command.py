import re
import shlex
import sys
from argparse import Namespace
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from adapters.registry import REGIMES, regime_class
from adapters.site import Operator
from fiscal_project.embedded.processes import StartupError
from fiscal_project.new_regime import drafting, template

# A company keeps its regime's name in 30 characters.
_NAME = re.compile("(?=.{2,30}$)[a-z][a-z0-9]*(_[a-z0-9]+)*")


def new_regime(arguments: Namespace) -> int:
    name, folder = arguments.name, arguments.out
    _check_name(name)
    _check_folder(folder)
    files = template.files_for(name)
    if arguments.from_docs:
        operator = Operator.from_environment(arguments.folder.environment())
        files |= drafting.draft(operator, name, arguments.from_docs, files)
    _write(folder, files)
    shown = shlex.quote(str(folder.resolve()))
    print(f"""\
Wrote the regime {name} to {folder}. It works against a made-up authority. Next:
  {shlex.quote(sys.executable)} -m pip install --editable {shown}
  ./run test {shown}/tests
  ./run demo""")
    if arguments.from_docs:
        print(f"""\
The model's draft is in {folder / drafting.FOLDER}. It has not been run, and is not in use.
Start with {drafting.NOTES}. Check each file against the specification before you move it in.""")
    return 0


def _check_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise StartupError(
            f"{name!r} cannot name a regime. Give 2 to 30 lower-case letters, digits and "
            "underscores, such as costa_rica."
        )
    samples = {sample for each in REGIMES for sample in regime_class(each).profile.samples}
    if name in REGIMES or name in samples or find_spec(template.package_name(name)):
        raise StartupError(f"The name {name} is taken by what is installed. Give another.")


def _check_folder(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise StartupError(f"{folder} is not an empty folder. Give another --out.")


def _write(folder: Path, files: Mapping[str, str]) -> None:
    try:
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8", errors="replace")
    except OSError as error:
        raise StartupError(f"{folder} cannot be written: {error.strerror}.") from error
