"""`fiscal serve`, and the single roles of a scaled-out installation."""

import logging
import os
import secrets
import time
from argparse import Namespace
from contextlib import suppress
from typing import NoReturn

from django.conf import settings
from django.contrib.auth import get_user_model
from django.utils.autoreload import DJANGO_AUTORELOAD_ENV

from fiscal_project.embedded import roles
from fiscal_project.embedded.folder import DataFolder, write_json
from fiscal_project.embedded.session import require_settings, serving
from fiscal_project.embedded.stack import Layout
from fiscal_project.monitoring.readiness import is_migrated

OPERATOR = "operator"


def serve(arguments: Namespace) -> int:
    folder = arguments.folder
    layout = Layout(host=arguments.host, port=arguments.port, workers=max(arguments.workers, 1))
    with serving(folder, layout):
        ensure_operator(folder)
        print(f"Fiscal is serving at {settings.FISCAL_BASE_URL}")
        print(f"  Console   {settings.FISCAL_BASE_URL}/admin/")
        _print_login(folder)
        print(f"  Settings  {folder.settings_file}")
        print(f"  Logs      {folder.logs}")
        if folder.samples_file.exists():
            print("This folder holds the demo's sample data. For real use give another --data-dir.")
        wait_until_stopped()
    return 0


def prepare_runserver(folder: DataFolder) -> None:
    """Give a developer a login, and the log of requests."""
    logging.getLogger().setLevel(settings.LOGGING["root"]["level"])  # type: ignore[index]
    if is_migrated() and not os.environ.get(DJANGO_AUTORELOAD_ENV):
        ensure_operator(folder)
        _print_login(folder)


def _print_login(folder: DataFolder) -> None:
    if (login := folder.path / "operator.json").exists():
        print(f"  Login     in {login}; change the password, then delete that file", flush=True)


def ensure_operator(folder: DataFolder) -> None:
    """The first login goes to a private file, because the terminal may be a log."""
    users = get_user_model().objects
    if not users.filter(is_superuser=True).exists():
        password = secrets.token_urlsafe(15)
        write_json(folder.path / "operator.json", {"username": OPERATOR, "password": password})
        users.create_superuser(OPERATOR, password=password)


def wait_until_stopped() -> None:
    with suppress(KeyboardInterrupt):
        print("Press Ctrl-C to stop.", flush=True)
        while True:
            time.sleep(3600)


def become(arguments: Namespace) -> NoReturn:
    environment = {**arguments.folder.environment(), **roles.ENVIRONMENT}
    require_settings(environment, "DATABASE_URL")
    command = [*roles.COMMANDS[arguments.command], *arguments.rest]
    os.execve(command[0], command, environment)
