"""Writing rows as JSON in one statement, without the ORM's cost per field.

For models whose columns need no conversion in Python, and whose ids are made before saving.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache

import orjson
from django.db import connection, models

from accounts import sql

Model = type[models.Model]


def insert_all(rows: Iterable[models.Model], *, then: str = "SELECT", **values: object) -> None:
    """Rows may be of several models and refer to each other: keys are checked at commit.

    `then` is a query that shares the statement, and `values` are its parameters.
    """
    groups: dict[Model, list[models.Model]] = {}
    for row in rows:
        groups.setdefault(type(row), []).append(row)
        row._state.adding, row._state.db = False, connection.alias
    values |= {model.__name__: _as_json(group, _columns(model)) for model, group in groups.items()}
    sql.execute(_insertion(tuple(groups), then), values)


def update_all(rows: Sequence[models.Model], field_names: Sequence[str]) -> None:
    """Like `bulk_update`, whose CASE expressions cost a millisecond a row."""
    if not rows:
        return
    table = rows[0]._meta.db_table
    fields = rows[0]._meta.concrete_fields
    columns = [each.attname for each in fields if {each.name, each.attname} & {*field_names}]
    assignments = ", ".join(f'"{column}" = new."{column}"' for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} AS old SET {assignments} "
            f"FROM jsonb_populate_recordset(NULL::{table}, %s) AS new "
            "WHERE old.id = new.id AND old.id = ANY(%s)",
            [_as_json(rows, ["id", *columns]), [row.pk for row in rows]],
        )


@cache
def _columns(model: Model) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


@cache
def _insertion(kinds: tuple[Model, ...], then: str) -> str:
    steps = []
    for index, model in enumerate(kinds):
        table, columns = model._meta.db_table, ", ".join(f'"{name}"' for name in _columns(model))
        source = f"jsonb_populate_recordset(NULL::{table}, %({model.__name__})s)"
        steps.append(
            f"step{index} AS (INSERT INTO {table} ({columns}) SELECT {columns} FROM {source})"
        )
    return f"WITH {', '.join(steps)} {then}"


def _as_json(rows: Sequence[models.Model], columns: Sequence[str]) -> str:
    values = [{column: row.__dict__[column] for column in columns} for row in rows]
    return orjson.dumps(values, default=_as_text).decode()


def _as_text(value: object) -> str:
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, bytes):
        return f"\\x{value.hex()}"
    raise TypeError(f"{type(value).__name__} cannot be stored.")
