"""The data folder: what it holds, its secrets, and who is using it."""

import fcntl
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fiscal_project.embedded.processes import StartupError

GENERATED_SECRETS = ("FISCAL_SECRET_KEY", "FISCAL_ENCRYPTION_KEYS", "FISCAL_METRICS_TOKEN")
SETTINGS_HEADING = """\
# Settings of this Fiscal server: NAME=value, one a line. The environment overrides them.
# Without FISCAL_ENCRYPTION_KEYS the stored certificates and passwords cannot be read.
"""


class FolderInUseError(StartupError):
    pass


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        self.settings_file = self.path / "settings.env"
        self.postgres = self.path / "postgres"
        self.sandbox = self.path / "sandbox"
        self.logs = self.path / "logs"
        self.samples_file = self.path / "samples.json"
        """The keys and ids of the demo's sample data, from one start to the next."""
        self.demo_file = self.path / "demo.json"
        self.running_file = self.path / "running.json"
        """The addresses of a running server, for other commands to join it."""

    @contextmanager
    def claim(self) -> Iterator[None]:
        """Be the one process that runs services here. The lock ends with the process."""
        try:
            for folder in (self.path, self.logs, self.path / "mail", self.path / "files"):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = (self.path / "lock").open("w")
        except OSError as error:
            raise StartupError(
                f"{self.path} cannot be the data folder: {error.strerror}."
            ) from error
        with lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                advice = "Stop it, or give another --data-dir."
                raise FolderInUseError(
                    f"Fiscal is already running on {self.path}. {advice}"
                ) from None
            self.running_file.unlink(missing_ok=True)
            try:
                yield
            finally:
                self.running_file.unlink(missing_ok=True)

    def environment(self) -> dict[str, str]:
        """This process's environment, laid over the folder's settings."""
        given = {name: value for name, value in os.environ.items() if value}
        return {**self._read_settings(), **given, "FISCAL_DATA_DIR": str(self.path)}

    def generate_secrets(self) -> None:
        known = self.environment()
        missing = [name for name in GENERATED_SECRETS if not known.get(name)]
        if "FISCAL_ENCRYPTION_KEYS" in missing and self.postgres.exists():
            raise StartupError(
                f"{self.path} holds a database, but FISCAL_ENCRYPTION_KEYS is neither in the "
                f"environment nor in {self.settings_file.name}. A new key could not read it."
            )
        if missing:
            exists = self.settings_file.exists()
            lines = [(self.settings_file.read_text() if exists else SETTINGS_HEADING).rstrip()]
            lines += [f"{name}={secrets.token_urlsafe(48)}" for name in missing]
            write_private(self.settings_file, "\n".join(lines) + "\n")

    def _read_settings(self) -> dict[str, str]:
        if not self.settings_file.is_file():
            return {}
        settings = {}
        lines = self.settings_file.read_text(encoding="utf-8-sig").splitlines()
        for number, line in enumerate(map(str.strip, lines), start=1):
            if not line or line.startswith("#"):
                continue
            name, equals, value = map(str.strip, line.removeprefix("export ").partition("="))
            if not equals or not name.isidentifier():
                raise StartupError(f"Line {number} of {self.settings_file} is not NAME=value.")
            is_quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
            settings[name] = value[1:-1] if is_quoted else value
        return {name: value for name, value in settings.items() if value}


def write_private(path: Path, text: str) -> None:
    """Write a file that only its owner can read, and that appears whole or not at all."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{path.name}.draft")
    draft.unlink(missing_ok=True)
    draft.touch(mode=0o600)
    try:
        yield draft
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, value: object) -> None:
    write_private(path, json.dumps(value, indent=2) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    """Empty if there is no such file."""
    try:
        value: dict[str, Any] = json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    return value
