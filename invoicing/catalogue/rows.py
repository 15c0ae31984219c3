"""What all of the catalogue's rows share: locking, uniqueness and deletion."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.db import IntegrityError, transaction
from django.db.models import PROTECT, ManyToOneRel
from django.utils.translation import gettext as _
from psycopg.errors import UniqueViolation

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict, NotFound
from accounts.models import TenantModel
from adapters.errors import Invalid

Row = TypeVar("Row", bound=TenantModel)


def locked(row: Row) -> Row:
    """The row as it is now, held until the transaction ends."""
    fresh = type(row).objects.select_for_update(no_key=True).filter(id=row.id).first()
    if fresh is None:
        raise NotFound(_("It has been deleted."))
    return fresh


@contextmanager
def unique(field: str, message: str) -> Iterator[None]:
    """Leaves uniqueness to the database, which also sees concurrent requests."""
    try:
        with transaction.atomic():
            yield
    except IntegrityError as error:
        if isinstance(error.__cause__, UniqueViolation):
            raise Invalid.at(field, "already_exists", message) from None
        raise


@transaction.atomic
def delete(actor: Actor, action: str, row: TenantModel, *, if_in_use: str = "") -> None:
    # This lock waits for any sale that is about to cite the row.
    if not type(row).objects.select_for_update().filter(id=row.id).values("id"):
        raise NotFound(_("It has been deleted."))
    if _is_in_use(row):
        raise Conflict("in_use", if_in_use)
    audit.record(actor, action, row, changes={"name": str(row)})
    row.delete()


def _is_in_use(row: TenantModel) -> bool:
    """Django's own check would load every row that stands in the way."""
    return any(
        link.field.model._default_manager.filter(**{link.field.name: row}).exists()
        for link in row._meta.get_fields(include_hidden=True)
        if isinstance(link, ManyToOneRel) and link.on_delete is PROTECT
    )
