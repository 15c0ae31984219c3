"""`fiscal backup` and `fiscal restore`. A backup is a ZIP file that holds a `pg_dump` archive."""

import os
import shutil
import subprocess
import zlib
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from fiscal_project.embedded.folder import DataFolder, replacing
from fiscal_project.embedded.postgres import program
from fiscal_project.embedded.processes import StartupError
from fiscal_project.embedded.session import require_data, services
from fiscal_project.embedded.stack import Stack

DUMP = "database.dump"
KEPT = ("settings.env", "samples.json", "operator.json", "files", "sandbox")


def backup(arguments: Namespace) -> int:
    folder, target = arguments.folder, arguments.file
    require_data(folder)
    if target.exists():
        raise StartupError(f"{target} exists already. A backup never overwrites a file.")
    try:
        with replacing(target) as draft, services(folder) as environment:
            _write_backup(draft, folder, environment["DATABASE_URL"])
    except OSError as error:
        raise StartupError(f"{target} cannot be written: {error.strerror}.") from error
    print(f"Saved {target}. Guard it like the server: it holds the data and {KEPT[0]}.")
    return 0


def _write_backup(target: Path, folder: DataFolder, database_url: str) -> None:
    with TemporaryDirectory(dir=target.parent) as scratch:
        dump = Path(scratch, DUMP)
        options = ["--format=custom", "--exclude-table-data=kombu_message", f"--file={dump}"]
        _run("pg_dump", database_url, *options)
        with ZipFile(target, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.write(dump, DUMP, ZIP_STORED)
            for path in _kept_files(folder.path):
                archive.write(path, path.relative_to(folder.path))


def _kept_files(root: Path) -> Iterator[Path]:
    for name in KEPT:
        yield from filter(Path.is_file, [root / name, *(root / name).rglob("*")])


def restore(arguments: Namespace) -> int:
    folder = arguments.folder
    with Stack(folder) as stack, TemporaryDirectory(dir=folder.path) as scratch:
        unpacked = Path(scratch)
        _unpack(arguments.file, unpacked)
        stack.start_database()
        database_url = stack.environment["DATABASE_URL"]
        _require_empty(database_url)
        # Files first: the database is loaded in one transaction, so a crash leaves it empty.
        for path in _kept_files(unpacked):
            place = folder.path / path.relative_to(unpacked)
            place.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.chmod(0o600)
            shutil.move(path, place)
        options = ["--single-transaction", "--no-owner", "--no-privileges", str(unpacked / DUMP)]
        _run("pg_restore", database_url, *options)
    print(f"Restored {arguments.file}. Run `fiscal verify` before you serve.")
    return 0


def _unpack(source: Path, destination: Path) -> None:
    try:
        with ZipFile(source) as archive:
            archive.getinfo(DUMP)
            archive.extractall(destination)
    except (BadZipFile, KeyError, EOFError, zlib.error) as error:
        raise StartupError(f"{source} is damaged, or is not a backup of Fiscal.") from error
    except OSError as error:
        raise StartupError(f"{source} cannot be unpacked: {error.strerror}.") from error


def _require_empty(database_url: str) -> None:
    try:
        with psycopg.connect(database_url) as connection:
            tables = connection.execute(
                "SELECT FROM pg_tables WHERE schemaname = 'public'"
            ).rowcount
    except psycopg.OperationalError as error:
        raise StartupError(f"The database does not answer: {error}") from error
    if tables:
        raise StartupError("The database is not empty. Restore into a new data folder or database.")


def _run(name: str, database_url: str, *options: str) -> None:
    # Anyone on the machine can read a command line, so the password goes by the environment.
    target = conninfo_to_dict(database_url)
    password = str(target.pop("password", ""))
    done = subprocess.run(
        [program(name), "--no-password", f"--dbname={make_conninfo('', **target)}", *options],
        env={**os.environ, "PGPASSWORD": password},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise StartupError(f"{name} failed:\n{done.stderr}")
