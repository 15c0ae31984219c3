"""A real PostgreSQL with real commits, started by the first test that needs it."""

import fcntl
import hashlib
import itertools
from contextlib import contextmanager

import environ
import pytest
from django.apps import apps
from django.core.cache import cache
from django.core.management import call_command
from django.db import connection, connections

from fiscal_project.embedded.postgres import Postgres
from tests.support import ROOT

CLUSTERS = ROOT / ".cache" / "postgres"
FAST = {"fsync": "off", "synchronous_commit": "off", "full_page_writes": "off"}
KEPT_TABLES = {"django_migrations", "django_content_type", "auth_permission"}


@contextmanager
def _free_cluster_folder():
    """Each concurrent pytest process gets a cluster of its own, and the next run reuses it."""
    CLUSTERS.mkdir(parents=True, exist_ok=True)
    for number in itertools.count():
        with (CLUSTERS / f"{number}.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            yield CLUSTERS / str(number)
            return


def _template_name() -> str:
    digest = hashlib.sha256(repr(list(apps.app_configs)).encode())
    for path in sorted([*ROOT.glob("[!.]*/migrations/*.py"), *ROOT.glob("requirements.txt")]):
        digest.update(path.read_bytes())
    return f"migrated_{digest.hexdigest()[:16]}"


def _use(url):
    connections.close_all()
    connections.settings["default"].update(environ.Env.db_url_config(url))


def _build_template(postgres, name):
    for stale in postgres.databases() - {"postgres", "template0", "template1"}:
        postgres.execute("DROP DATABASE {}", stale)
    postgres.execute("CREATE DATABASE draft")
    _use(postgres.url("draft"))
    call_command("migrate", verbosity=0, skip_checks=True)
    connections.close_all()
    postgres.execute("ALTER DATABASE draft RENAME TO {}", name)


@pytest.fixture(scope="session")
def postgres():
    with _free_cluster_folder() as folder:
        server = Postgres(folder, FAST)
        try:
            server.start()
            yield server
        finally:
            server.stop()


@pytest.fixture(scope="session")
def database_url(postgres, django_db_blocker):

    template = _template_name()
    with django_db_blocker.unblock():
        if template not in postgres.databases():
            _build_template(postgres, template)
        postgres.execute("DROP DATABASE IF EXISTS test")
        postgres.execute("CREATE DATABASE test TEMPLATE {} STRATEGY FILE_COPY", template)
        _use(postgres.url("test"))
        # A thread that a test started must not keep its connection.
        connections.settings["default"]["CONN_MAX_AGE"] = 0
        _empty_database()
    return postgres.url("test")


def _empty_database():
    """Finalized rows refuse DELETE and TRUNCATE, except in a replica's session."""
    if connection.in_atomic_block or (connection.connection and not connection.is_usable()):
        connection.close()
        del connections["default"]
    tables = set(connection.introspection.table_names()) - KEPT_TABLES
    deletes = "".join(f'DELETE FROM "{table}";' for table in tables)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT set_config('session_replication_role', 'replica', true),"
            f" set_config('lock_timeout', '30s', true); {deletes}"
        )


@pytest.fixture
def db(database_url, django_db_blocker, settings, tmp_path_factory):
    """Replaces pytest-django's fixture: no wrapping transaction, so locks and hooks are real."""
    settings.FISCAL_DATA_DIR = tmp_path_factory.mktemp("data")
    settings.MEDIA_ROOT = settings.FISCAL_DATA_DIR / "files"
    with django_db_blocker.unblock():
        yield
        _empty_database()
    cache.clear()


@pytest.fixture
def transactional_db(db):
    """What pytest-django's `live_server` asks for."""
