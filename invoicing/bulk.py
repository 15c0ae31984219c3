"""Writing many rows in one statement, without the ORM's cost per field."""

from collections.abc import Sequence

from django.db import connection, models

from adapters import exact_json


def update_all(rows: Sequence[models.Model], field_names: Sequence[str]) -> None:
    """Like `bulk_update`, whose CASE expressions cost a millisecond a row."""
    if not rows:
        return
    meta = rows[0]._meta
    columns = [meta._forward_fields_map[name].column for name in field_names]  # type: ignore[attr-defined]
    values = [{column: getattr(row, column) for column in ("id", *columns)} for row in rows]
    assignments = ", ".join(f'"{column}" = new."{column}"' for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {meta.db_table} AS old SET {assignments} "
            f"FROM jsonb_populate_recordset(NULL::{meta.db_table}, %s) AS new "
            "WHERE old.id = new.id AND old.id = ANY(%s)",
            [exact_json.dumps(values).decode(), [row.pk for row in rows]],
        )
