"""Plain SQL for the few queries in every sale's path, where building one in the ORM would cost
several times as much as running it.
"""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import psycopg
from django.db import connection, models
from django.db.backends.utils import CursorWrapper

Row = TypeVar("Row", bound=models.Model)


def fetch(query: str, values: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    with _preparing_cursor() as cursor:
        cursor.execute(query, values)
        rows: list[tuple[Any, ...]] = cursor.fetchall()
    return rows


def execute(query: str, values: Mapping[str, Any]) -> int:
    """Returns how many rows it touched."""
    with _preparing_cursor() as cursor:
        cursor.execute(query, values)
        touched: int = cursor.rowcount
    return touched


def _preparing_cursor() -> CursorWrapper:
    """Django's own cursor inlines the values, so PostgreSQL would plan each query anew."""
    wrapper = connection.cursor()
    wrapper.cursor = psycopg.Cursor(connection.connection)
    return wrapper


def columns(model: type[models.Model], alias: str) -> str:
    return ", ".join(f'{alias}."{field.column}"' for field in model._meta.concrete_fields)


def instance(model: type[Row], values: Iterator[Any]) -> Row:
    """Make a model from the next values of a row that selected its `columns`."""
    fields = model._meta.concrete_fields
    loaded = [
        field.from_db_value(value, None, connection) if hasattr(field, "from_db_value") else value
        for field, value in zip(fields, values, strict=False)
    ]
    return model.from_db(connection.alias, [field.attname for field in fields], loaded)
