"""Setting up a company's connection and its mappings. Nothing here uses the network."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from accounts.models import Company
from adapters.errors import Invalid, Problem, refuse
from adapters.money import plain
from economics_sync import retries
from economics_sync.models import (
    Cause,
    CustomerMapping,
    EconomicsConnection,
    SupplierMapping,
    TaxMapping,
)
from economics_sync.tax_ids import compact

MAPPINGS: dict[str, tuple[type[Model], tuple[str, ...]]] = {
    "taxes": (TaxMapping, ("tax_code", "rate")),
    "customers": (CustomerMapping, ("client_id",)),
    "suppliers": (SupplierMapping, ("tax_id",)),
}
"""Each list's model, and the fields that tell its rows apart."""
TOKENS = {"app_secret_token", "agreement_grant_token"}

Values = Mapping[str, Any]


@transaction.atomic
def create_connection(actor: Actor, company: Company, values: Values) -> EconomicsConnection:
    """Invoices that were finalized before are not uploaded: they may be in the books already."""
    Company.objects.select_for_update(no_key=True).values("id").get(id=company.id)
    if EconomicsConnection.objects.filter(company=company).exists():
        raise Conflict("already_connected", _("The company is connected already."))
    connection = EconomicsConnection(company=company)
    _assign(connection, values)
    audit.save_new(actor, "economics_connection.created", connection)
    _replace_mappings(actor, connection, values)
    _retry_what_may_work_now(actor, connection)
    return connection


@transaction.atomic
def update_connection(actor: Actor, connection: EconomicsConnection, values: Values) -> None:
    """A list of mappings that is given replaces the stored one."""
    _lock(connection)
    before = audit.snapshot(connection)
    _assign(connection, values)
    if any(before[name] != getattr(connection, name) for name in TOKENS):
        connection.agreement_number, connection.agreement_name = None, ""
        connection.tested_at = connection.rests_until = None
    audit.save_changed(actor, "economics_connection.updated", connection, before)
    _replace_mappings(actor, connection, values)
    _retry_what_may_work_now(actor, connection)


@transaction.atomic
def delete_connection(actor: Actor, connection: EconomicsConnection) -> None:
    """The uploads stay. Unfinished ones go on if the company is connected again."""
    audit.record(actor, "economics_connection.deleted", connection)
    connection.delete()


@transaction.atomic
def set_mapping(actor: Actor, connection: EconomicsConnection, name: str, values: Values) -> None:
    """Adds one row to the list `name`, in place of any that maps the same thing."""
    [row] = _checked(connection, name, [values], numbered=False)
    same = {each: getattr(row, each) for each in MAPPINGS[name][1]}
    if "tax_code" in same:
        same["tax_code__iexact"] = same.pop("tax_code")
    _lock(connection)
    _swap(actor, connection, name, getattr(connection, name).filter(**same), [row])
    _retry_what_may_work_now(actor, connection)


@transaction.atomic
def remove_mapping(actor: Actor, connection: EconomicsConnection, name: str, id: UUID) -> None:
    _swap(actor, connection, name, getattr(connection, name).filter(id=id), [])


def _lock(connection: EconomicsConnection) -> None:
    connection.refresh_from_db(from_queryset=EconomicsConnection.objects.select_for_update())


def _assign(connection: EconomicsConnection, values: Values) -> None:
    for name in values.keys() - MAPPINGS.keys():
        setattr(connection, name, values[name])
    refuse(_problems_of(connection, "", skipping="company"))


def _replace_mappings(actor: Actor, connection: EconomicsConnection, values: Values) -> None:
    for name in MAPPINGS.keys() & values.keys():
        rows = _checked(connection, name, values[name])
        _swap(actor, connection, name, getattr(connection, name).all(), rows)


def _swap(
    actor: Actor, connection: EconomicsConnection, name: str, old: QuerySet, new: list[Model]
) -> None:
    before, after = _described(old), _described(new)
    if before != after:
        old.delete()
        getattr(connection, name).bulk_create(new)
        change = {"from": sorted(before - after), "to": sorted(after - before)}
        audit.record(actor, "economics_connection.updated", connection, changes={name: change})


def _checked(
    connection: EconomicsConnection, name: str, given: Sequence[Values], *, numbered: bool = True
) -> list[Model]:
    model, identity = MAPPINGS[name]
    own_clients = connection.company.clients.filter(id__in=[v.get("client_id") for v in given])
    clients = set(own_clients.values_list("id", flat=True))
    rows: dict[tuple[str, ...], Model] = {}
    for index, values in enumerate(given):
        row: Any = model(connection=connection, **values)
        place = f"{name}[{index}]." if numbered else ""
        if isinstance(row, SupplierMapping):
            row.tax_id = compact(row.tax_id)
        if isinstance(row, CustomerMapping) and row.client_id not in clients:
            message = _("This company has no such client.")
            raise Invalid.at(f"{place}client_id", "not_found", message)
        if isinstance(row, TaxMapping) and not row.tax_code and row.rate is None:
            raise Invalid.at(f"{place}tax_code", "required", _("Give a code, a rate, or both."))
        refuse(_problems_of(row, place, skipping="client"))
        key = tuple(_plain(getattr(row, each)).upper() for each in identity)
        if rows.setdefault(key, row) is not row:
            raise Invalid.at(place + identity[0], "duplicate", _("It is mapped twice."))
    return list(rows.values())


def _problems_of(row: Model, place: str, *, skipping: str) -> list[Problem]:
    unedited = [each.name for each in row._meta.fields if not each.editable]
    try:
        row.clean_fields(exclude={"connection", skipping, *unedited})
    except ValidationError as error:
        return [
            Problem(place + name, each.code or "invalid", each.messages[0])
            for name, errors in error.error_dict.items()
            for each in errors
        ]
    return []


def _described(rows: Iterable[Model]) -> set[str]:
    return {
        ", ".join(
            f"{name.replace('_', ' ')} {_plain(value)}"
            for name, value in audit.snapshot(row).items()
            if name not in ("id", "created_at", "connection_id") and value not in (None, "")
        )
        for row in rows
    }


def _plain(value: object) -> str:
    return plain(value) if isinstance(value, Decimal) else str(value)


def _retry_what_may_work_now(actor: Actor, connection: EconomicsConnection) -> None:
    causes = (Cause.ACCESS, Cause.SETUP, Cause.REFUSED)
    failed = connection.company.economics_uploads.filter(status="FAILED", cause__in=causes)
    retries.queue(actor, failed)
