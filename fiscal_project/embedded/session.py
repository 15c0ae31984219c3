"""Puts this process to work on a data folder: as its server, or beside one, or alone.

Django can be set up only once, so a process has one session.
"""

import logging
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

import django
from django.core.management import call_command
from django.db import OperationalError, connection, connections

from fiscal_project.embedded import roles
from fiscal_project.embedded.folder import DataFolder, FolderInUseError, read_json
from fiscal_project.embedded.processes import StartupError
from fiscal_project.embedded.stack import Layout, Stack
from fiscal_project.monitoring.readiness import is_migrated

REQUIRED_SECRETS = ("FISCAL_SECRET_KEY", "FISCAL_ENCRYPTION_KEYS")


@contextmanager
def serving(folder: DataFolder, layout: Layout) -> Iterator[Stack]:
    """Run the whole stack, with Django set up in this process on the same database."""
    with Stack(folder, layout) as stack:
        stack.open_port()
        # Scripts wait for this file, so an old one must not tell them that we are ready.
        folder.demo_file.unlink(missing_ok=True)
        folder.generate_secrets()
        stack.start_database()
        stack.start_sandbox()
        with _django(stack.environment):
            call_command("migrate", verbosity=0, skip_checks=True)
            from fiscal_project.celery import enqueue

            # The first message makes the broker's tables, which processes must not race to do.
            enqueue("deliveries")
            stack.start_servers()
            yield stack


@contextmanager
def services(
    folder: DataFolder, *, sandbox: bool = False, shared: bool = False
) -> Iterator[dict[str, str]]:
    """The environment of the folder's running server, or else of services started for now.

    Other commands wait for those to stop, unless they are `shared`.
    """
    environment = folder.environment()
    if "DATABASE_URL" in environment and not folder.sandbox.exists():
        yield environment
        return
    with ExitStack() as cleanup:
        while True:
            try:
                stack = cleanup.enter_context(Stack(folder))
            except FolderInUseError:
                if addresses := read_json(folder.running_file):
                    yield {**environment, **addresses}
                    return
                # A server is starting, or another command has the folder for a moment.
                time.sleep(0.2)
            else:
                break
        folder.generate_secrets()
        stack.start_database()
        if sandbox:
            stack.start_sandbox()
        if shared:
            stack.share_addresses()
        yield stack.environment


@contextmanager
def attached(folder: DataFolder, *, sandbox: bool = False, shared: bool = False) -> Iterator[None]:
    """Django on the folder's database. Only the embedded one is migrated unasked."""
    is_embedded = "DATABASE_URL" not in folder.environment()
    with services(folder, sandbox=sandbox, shared=shared) as environment, _django(environment):
        if is_embedded and not is_migrated():
            call_command("migrate", verbosity=0, skip_checks=True)
        yield


def require_data(folder: DataFolder) -> None:
    """For commands that would report success on an empty folder made by a slip of the hand."""
    if "DATABASE_URL" not in folder.environment() and not folder.postgres.exists():
        advice = "Start `fiscal serve` or `fiscal demo` on it first, or check --data-dir."
        raise StartupError(f"{folder.path} holds no database. {advice}")


def require_settings(environment: Mapping[str, str], *names: str) -> None:
    if missing := [name for name in (*names, *REQUIRED_SECRETS) if not environment.get(name)]:
        raise StartupError(f"Set {' and '.join(missing)}. Fiscal has no default for a secret.")


def set_up_django(environment: Mapping[str, str]) -> None:
    os.environ.clear()
    os.environ.update({**environment, **roles.ENVIRONMENT})
    django.setup()
    # The terminal is for the command's own output.
    logging.getLogger().setLevel(logging.WARNING)


@contextmanager
def _django(environment: Mapping[str, str]) -> Iterator[None]:
    require_settings(environment)
    set_up_django(environment)
    from accounts.background import dispatcher

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise StartupError(f"The database does not answer: {error}") from error
    try:
        yield
    finally:
        dispatcher.discard_waiting()
        connections.close_all()
