"""Gets held documents signed by the firmador."""

from django.db import transaction
from django.db.models import F, QuerySet

from accounts.messages import keep
from adapters.contract import Regime
from adapters.errors import ServiceError
from adapters.records import State
from adapters.wire import Wire
from invoicing.delivery import settling
from invoicing.fiscal import building
from invoicing.fiscal.snapshots import view_of
from invoicing.models import FiscalRecord


def held() -> QuerySet[FiscalRecord]:
    """With all that `view_of` reads."""
    records = FiscalRecord.objects.filter(state=State.HELD)
    return records.select_related("version").prefetch_related("company")


def unsigned() -> QuerySet[FiscalRecord]:
    return held().filter(awaits_signature=True)


def sign(record: FiscalRecord, regime: Regime, wire: Wire) -> None:
    """Signing twice does no harm: only the first result is kept."""
    unchanged = FiscalRecord.objects.filter(id=record.id, version=record.version_id)
    try:
        artifact = regime.sign(view_of(record), wire)
    except ServiceError as error:
        unchanged.update(
            signing_attempts=F("signing_attempts") + 1,
            last_error=str(error),
            kept_messages=keep(str(error)),
        )
        raise
    with transaction.atomic():
        if settling.lock(unchanged):
            building.store_signed(record, artifact)
