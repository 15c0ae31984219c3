"""Commands that work on the data, whether or not a server is running on it."""

import warnings
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from pkgutil import resolve_name

from django.core.management import execute_from_command_line

from fiscal_project.commands.servers import prepare_runserver
from fiscal_project.embedded.processes import StartupError
from fiscal_project.embedded.session import attached, require_data, set_up_django
from fiscal_project.regimes import FEATURES
from fiscal_project.schedule import JOBS

CHECKS = {
    "Documents and signatures": "invoicing.checks:records",
    "Number sequences": "invoicing.checks:numbers",
    "Balances": "invoicing.ledger.checks:balances",
    **{title: check for feature in FEATURES for title, check in feature.checks.items()},
}
NEED_NO_DATABASE = {
    *("help", "--help", "-h", "version", "--version", "check", "diffsettings", "spectacular"),
    *("makemigrations", "makemessages", "compilemessages", "findstatic"),
}


def jobs(arguments: Namespace) -> int:
    if unknown := [name for name in arguments.names if name not in JOBS]:
        raise StartupError(f"No job is called {unknown[0]}. The jobs are: {', '.join(JOBS)}.")
    require_data(arguments.folder)
    failed = False
    with attached(arguments.folder, sandbox=True):
        from fiscal_project.jobs import run_job

        for name in arguments.names or JOBS:
            error = run_job(name, force=True)
            print(f"{name}: {f'failed with {error}' if error else 'done'}", flush=True)
            failed = failed or bool(error)
    return int(failed)


def verify(arguments: Namespace) -> int:
    if arguments.archive:
        return int(not report(str(arguments.archive), _faults_of(_read(arguments.archive))))
    require_data(arguments.folder)
    with attached(arguments.folder, sandbox=True):
        sound = [report(title, resolve_name(check)()) for title, check in CHECKS.items()]
    return int(not all(sound))


def _faults_of(archive: bytes) -> list[str]:
    """An archive is sound if the check of any regime finds it so."""
    checks = [resolve_name(each.archive_check) for each in FEATURES if each.archive_check]
    findings = [list(check(archive)) for check in checks]
    return [fault for faults in findings for fault in faults] if all(findings) else []


def report(title: str, faults: Iterable[str]) -> bool:
    """Print each fault as it is found. True if there is none."""
    count = 0
    for fault in faults:
        print(f"FAULT  {fault}", flush=True)
        count += 1
    print(f"{title}: {f'{count} wrong' if count else 'ok'}", flush=True)
    return count == 0


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise StartupError(f"{path} cannot be read: {error.strerror}.") from error


def import_file(arguments: Namespace) -> int:
    require_data(arguments.folder)
    with attached(arguments.folder):
        run = resolve_name("invoicing.imports.command:run")
        options = {"decimal_mark": arguments.decimal_mark, "dry_run": arguments.dry_run}
        return int(run(arguments.kind, arguments.file, arguments.location, **options))


def manage(arguments: Namespace) -> int:
    # `sys.argv` stays as it is: runserver's reloader starts that command line again.
    argv = ["fiscal manage", *(arguments.rest or ["help"])]
    if argv[1] in NEED_NO_DATABASE or "--help" in argv:
        warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
        set_up_django(arguments.folder.environment())
        execute_from_command_line(argv)
    else:
        is_server = argv[1] == "runserver"
        with attached(arguments.folder, sandbox=True, shared=is_server):
            if is_server:
                prepare_runserver(arguments.folder)
            execute_from_command_line(argv)
    return 0
