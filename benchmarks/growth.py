"""A database that has been in use for long, made by copying one real sale's rows in SQL."""

import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial

from django.conf import settings
from django.db import connection, transaction
from django.test import Client as Browser

from accounts.models import User
from adapters.records import State
from benchmarks.clients import Client, Json
from benchmarks.rig import Rig
from fiscal_project.embedded import roles
from fiscal_project.embedded.processes import LOOPBACK, Child, listen
from fiscal_project.embedded.stack import DATABASE
from fiscal_project.regimes import TOUR
from invoicing.models import Invoice

PAGES = (
    "/admin/",
    "/admin/invoicing/invoice/",
    "/admin/invoicing/invoice/?q=INV-2026-00007",
    "/admin/invoicing/client/",
    "/admin/contingency/contingencyperiod/",
    "/admin/economics_sync/economicsupload/",
    "/admin/accounts/auditentry/",
    "/v1/transactions",
)
LOOKS = 7
_SMALL = "fiscal_small"

_Connect = Callable[[], Client]


def _id(column: str) -> str:
    """The copy's own id in place of this one. Like a real id, it grows with time."""
    return f"(lpad(to_hex(n), 12, '0') || left(md5(old.{column}::text), 20))::uuid"


_WHEN = "old.created_at - (400000 - n) * interval '1 minute'"
_OWN = {"id": _id("id"), "created_at": _WHEN}
_PART = {**_OWN, "invoice_id": _id("invoice_id")}
_OF_INVOICE = "old.invoice_id = %(invoice)s"
# Table: which of its rows belong to the sale, and the columns in which a copy differs.
_COPIES: Mapping[str, tuple[str, Mapping[str, str]]] = {
    "invoicing_invoice": (
        "old.id = %(invoice)s",
        {
            **_OWN,
            "invoice_number": "'OLD-' || n",
            "receipt_token": "md5(n::text)",
            "issued_at": _WHEN,
            "issue_date": f"({_WHEN})::date",
        },
    ),
    "invoicing_invoiceline": (_OF_INVOICE, _PART),
    "invoicing_linetax": (_OF_INVOICE, {**_PART, "line_id": _id("line_id")}),
    "invoicing_payment": (_OF_INVOICE, _PART),
    "invoicing_fiscalrecord": (
        _OF_INVOICE,
        {
            **_PART,
            "version_id": _id("version_id"),
            "sequence_number": "1000000000 + n",
            "fiscal_id": "md5(n::text)::uuid::text",
            "settled_at": _WHEN,
        },
    ),
    "invoicing_recordversion": (
        "old.record_id = %(record)s",
        {**_OWN, "record_id": _id("record_id")},
    ),
    "economics_sync_economicsupload": (
        _OF_INVOICE,
        {
            **_PART,
            "status": "'SUCCESS'",
            **dict.fromkeys(("next_attempt_at", "next_attachment_at", "next_check_at"), "NULL"),
        },
    ),
    "accounts_auditentry": (
        "old.target_id = %(invoice)s::text",
        {**_OWN, "target_id": f"{_id('target_id')}::text"},
    ),
    "accounts_idempotencykey": (
        "old.target_id = %(invoice)s",
        {"key": "md5(n::text)::uuid::text", "target_id": _id("target_id")},
    ),
}


def fill_to(wanted: int) -> int:
    """Returns how many invoices are stored."""
    stored = Invoice.objects.count()
    sealed = Invoice.objects.filter(company__regime=TOUR.regime, record__state=State.ACCEPTED)
    model = sealed.filter(invoice_number__startswith="INV").latest("created_at")
    values: Json = {"invoice": model.id, "record": model.record.id}
    values |= {"first": stored + 1, "last": wanted}
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for table, (belongs, changes) in _COPIES.items():
            columns = connection.introspection.get_table_description(cursor, table)
            copy = ", ".join(changes.get(each.name, f'old."{each.name}"') for each in columns)
            cursor.execute(
                f"INSERT INTO {table} SELECT {copy} FROM {table} AS old, "
                f"generate_series(%(first)s, %(last)s) AS n WHERE {belongs}",
                values,
            )
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")
    return max(stored, wanted)


@contextmanager
def side_by_side(rig: Rig, small: int, large: int) -> Iterator[dict[int, tuple[int, _Connect]]]:
    """Serve two databases that differ only in size, each from a new web server.

    Yields, for each size, how many invoices are stored and how to connect a till. The large one
    is the rig's own database, and stays filled.
    """
    stored_in_small = fill_to(small)
    _copy_database(rig, _SMALL)
    stored_in_large = fill_to(large)
    with _web_server(rig, _SMALL) as to_small, _web_server(rig, DATABASE) as to_large:
        yield {small: (stored_in_small, to_small), large: (stored_in_large, to_large)}


def _copy_database(rig: Rig, name: str) -> None:
    """PostgreSQL copies only a database that nobody is using. Its users connect again."""
    postgres = rig.stack.postgres
    assert postgres is not None
    connection.close()
    postgres.execute("ALTER DATABASE {} ALLOW_CONNECTIONS false", DATABASE)
    postgres.execute(
        f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{DATABASE}'"
    )
    postgres.execute("CREATE DATABASE {} TEMPLATE {}", name, DATABASE)
    postgres.execute("ALTER DATABASE {} ALLOW_CONNECTIONS true", DATABASE)


@contextmanager
def _web_server(rig: Rig, database: str) -> Iterator[_Connect]:
    stack = rig.stack
    assert stack.postgres is not None
    with listen(LOOPBACK, 0) as socket:
        server = Child(
            f"web on {database}",
            [*roles.COMMANDS["web"], f"--bind=fd://{socket.fileno()}"],
            log=stack.folder.logs / f"web-{database}.log",
            env={**stack.environment, "DATABASE_URL": stack.postgres.url(database)},
            pass_fds=[socket.fileno()],
        )
        server.start()
        try:
            key = {"Authorization": f"Bearer {rig.made['api_key']}"}
            yield partial(Client, f"http://{LOOPBACK}:{socket.getsockname()[1]}", key)
        finally:
            server.stop()


def page_times(rig: Rig) -> Json:
    """The median time for the account's owner to get each page's HTML."""
    browser = Browser()
    browser.force_login(User.objects.get(username=rig.made["admin"]["username"]))
    name = settings.SESSION_COOKIE_NAME
    cookie = f"{name}={browser.cookies[name].value}"

    def look(client: Client, page: str) -> float:
        started = time.perf_counter()
        client.require(200, "GET", page, Cookie=cookie)
        return (time.perf_counter() - started) * 1000

    with rig.client() as client:
        return {page: statistics.median(look(client, page) for _ in range(LOOKS)) for page in PAGES}


def export_costs(rig: Rig) -> Json:
    """Every stored invoice as one row of a download."""
    costs = {}
    for kind in ("csv", "xlsx"):
        with rig.client() as client, rig.cost_to_web() as costs[kind]:
            client.require(200, "GET", f"/v1/reports/sales?group_by=invoice&format={kind}")
    return costs
