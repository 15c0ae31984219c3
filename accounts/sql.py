"""Plain SQL for locks, atomic counters and measured hot spots. Anything else uses the ORM.

Building a query in the ORM costs several times as much as running it. `tests/test_mechanisms.py`
lists each module that may use SQL, with its reason.
"""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import psycopg
from django.db import connection, models

Row = TypeVar("Row", bound=models.Model)


def fetch(query: str, values: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    """Run the query and return its rows."""
    rows: list[tuple[Any, ...]] = _run(query, values).fetchall()
    return rows


def execute(query: str, values: Mapping[str, Any]) -> int:
    """Run the statement and return how many rows it touched."""
    return _run(query, values).rowcount


def _run(query: str, values: Mapping[str, Any]) -> psycopg.Cursor:
    """Django's own cursor inlines the values, so PostgreSQL would plan each query anew.

    A connection keeps one cursor per query, which then reuses its converters too.
    """
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    cursors = vars(connection.connection).setdefault("cursors_by_query", {})
    with connection.wrap_database_errors:
        if query not in cursors:
            cursors[query] = psycopg.Cursor(connection.connection)
    cursor: psycopg.Cursor = cursors[query]
    wrap = connection.make_debug_cursor if connection.queries_logged else connection.make_cursor
    wrap(cursor).execute(query, values)  # type: ignore[arg-type]
    return cursor


def columns(model: type[models.Model], alias: str) -> str:
    """Return the select list of all the model's columns, for `instance` to read."""
    return ", ".join(f'{alias}."{field.column}"' for field in model._meta.concrete_fields)


def instance(model: type[Row], values: Iterator[Any]) -> Row:
    """Make a model from the next values of a row that selected its `columns`."""
    fields = model._meta.concrete_fields
    loaded = [
        field.from_db_value(value, None, connection) if hasattr(field, "from_db_value") else value
        for field, value in zip(fields, values, strict=False)
    ]
    return model.from_db(connection.alias, [field.attname for field in fields], loaded)
