"""The audit log. Write an entry in the same transaction as what it tells of."""

import json
from collections.abc import Mapping
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model
from django.utils import timezone

from accounts import request_context, sql
from accounts.actors import Actor
from accounts.encryption import EncryptedTextField
from accounts.models import new_id

HIDDEN = "[hidden]"

_INSERT = """
    INSERT INTO accounts_auditentry (
        id, created_at, account_id, live, actor_kind, actor_id, actor_name, address, user_agent,
        request_id, action, target_type, target_id, changes
    ) VALUES (
        %(id)s, %(now)s, %(account)s, %(live)s, %(kind)s, %(actor_id)s, %(name)s, %(address)s,
        %(user_agent)s, %(request_id)s, %(action)s, %(target_type)s, %(target_id)s, %(changes)s
    )
"""


def record(
    actor: Actor, action: str, target: Model, *, changes: Mapping[str, Any] | None = None
) -> None:
    """Write an audit entry. `action` reads like `location.updated`. `changes` holds no secret."""
    account_id, live = target.owner() if hasattr(target, "owner") else (actor.account_id, None)
    entry = {
        "id": new_id(),
        "now": timezone.now(),
        "account": account_id,
        "live": live,
        "kind": actor.kind,
        "actor_id": actor.id,
        "name": actor.name,
        "address": actor.address,
        "user_agent": actor.user_agent,
        "request_id": actor.request_id or request_context.request_id.get(),
        "action": action,
        "target_type": target._meta.label_lower,
        "target_id": str(target.pk),
        "changes": json.dumps(changes or {}, cls=DjangoJSONEncoder),
    }
    sql.execute(_INSERT, entry)


def snapshot(row: Model) -> dict[str, Any]:
    """A row's values, to give to `changes_since` after it has been edited."""
    values = {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}
    return {
        name: dict(value) if isinstance(value, dict) else value for name, value in values.items()
    }


def changes_since(before: Mapping[str, Any], row: Model) -> dict[str, Any]:
    """`{field: {"from": …, "to": …}}`. A secret shows only that it changed."""
    changes = {}
    for field in row._meta.concrete_fields:
        old, new = before.get(field.attname), getattr(row, field.attname)
        unset = not before and new in (None, "", {})
        if old == new or unset or field.name in ("id", "created_at"):
            continue
        if isinstance(field, EncryptedTextField) or field.name in ("password", "digest"):
            old, new = old and HIDDEN, new and HIDDEN
        changes[field.attname] = {"from": old, "to": new}
    return changes


def save_new(actor: Actor, action: str, row: Model) -> None:
    row.save(force_insert=True)
    record(actor, action, row, changes=changes_since({}, row))


def save_changed(actor: Actor, action: str, row: Model, before: Mapping[str, Any]) -> set[str]:
    """Save and record what differs from the snapshot, if anything. Returns the fields' names."""
    changes = changes_since(before, row)
    if changes:
        row.save(update_fields=list(changes))
        record(actor, action, row, changes=changes)
    return set(changes)
