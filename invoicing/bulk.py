"""Writing rows as JSON in one statement, without the ORM's cost per field.

Values go to PostgreSQL as they are, and neither `save()` nor its signals run. A model that needs
any of that, such as one with an encrypted field, is refused with a `TypeError`.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

import orjson
from django.contrib.postgres.fields import ArrayField
from django.db import connection, models
from django.db.models.signals import post_save, pre_save

from accounts import sql

Model = type[models.Model]

# Exactly these classes: a subclass may convert its value, as `EncryptedTextField` does.
_PLAIN_FIELDS = {
    models.BigIntegerField,
    models.BinaryField,
    models.BooleanField,
    models.CharField,
    models.DateField,
    models.DateTimeField,
    models.DecimalField,
    models.EmailField,
    models.ForeignKey,
    models.IntegerField,
    models.JSONField,
    models.OneToOneField,
    models.PositiveBigIntegerField,
    models.PositiveIntegerField,
    models.PositiveSmallIntegerField,
    models.SmallIntegerField,
    models.TextField,
    models.URLField,
    models.UUIDField,
}
_CONVERTING_OPTIONS = ("auto_now", "auto_now_add", "encoder")


def insert_all(rows: Iterable[models.Model], *, then: str = "SELECT", **values: object) -> None:
    """Insert new rows. They may be of several models and refer to each other.

    `then` is a query that shares the statement, and `values` are its parameters.
    """
    groups: dict[Model, list[models.Model]] = {}
    for row in rows:
        groups.setdefault(type(row), []).append(row)
    for model, group in groups.items():
        _refuse_save_hooks(model)
        values[model.__name__] = _as_json(group, _columns(model))
    sql.execute(_insertion(tuple(groups), then), values)
    for group in groups.values():
        for row in group:
            row._state.adding, row._state.db = False, connection.alias


def update_all(rows: Sequence[models.Model], field_names: Sequence[str]) -> None:
    """Store these fields of the rows. `bulk_update` would cost a millisecond a row."""
    if not rows:
        return
    model = type(rows[0])
    _refuse_save_hooks(model)
    table, names = model._meta.db_table, {*field_names}
    fields = [each for each in model._meta.concrete_fields if {each.name, each.attname} & names]
    columns = [_plain_column(field) for field in fields]
    assignments = ", ".join(f'"{column}" = new."{column}"' for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} AS old SET {assignments} "
            f"FROM jsonb_populate_recordset(NULL::{table}, %s) AS new "
            "WHERE old.id = new.id AND old.id = ANY(%s)",
            [_as_json(rows, ["id", *columns]), [row.pk for row in rows]],
        )


def _refuse_save_hooks(model: Model) -> None:
    overrides = (model.save, model.save_base) != (models.Model.save, models.Model.save_base)
    if overrides or pre_save.has_listeners(model) or post_save.has_listeners(model):
        raise TypeError(f"{model.__name__} has code that must run when it is saved. Use the ORM.")


@cache
def _columns(model: Model) -> list[str]:
    fields = model._meta.concrete_fields
    for field in fields:
        if field.has_db_default():
            raise TypeError(f"{field} gets its default from the database. Use the ORM.")
    return [_plain_column(field) for field in fields]


def _plain_column(field: Any) -> str:
    stored = field.base_field if type(field) is ArrayField else field
    converts = any(getattr(stored, option, None) for option in _CONVERTING_OPTIONS)
    if type(stored) not in _PLAIN_FIELDS or converts:
        raise TypeError(f"{field} is converted or filled in when it is saved. Use the ORM.")
    return str(field.attname)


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
