"""The precision of each kind of number, and the triggers that make rows permanent."""

from typing import Any

import pgtrigger

AMOUNT: dict[str, Any] = {"max_digits": 18, "decimal_places": 2}
MEASURE: dict[str, Any] = {"max_digits": 20, "decimal_places": 8}
RATE: dict[str, Any] = {"max_digits": 9, "decimal_places": 6}


def never_truncated() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="never_truncated",
        when=pgtrigger.Before,
        operation=pgtrigger.Truncate,
        level=pgtrigger.Statement,
        func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
    )


def append_only() -> list[pgtrigger.Trigger]:
    changes = pgtrigger.Update | pgtrigger.Delete
    return [pgtrigger.Protect(name="append_only", operation=changes), never_truncated()]
