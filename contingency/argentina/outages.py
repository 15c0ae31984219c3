"""Ends a till's period once ARCA answers again, and completes it once all is reported."""

from django.db import transaction
from django.db.models import Min, Q, QuerySet
from django.utils import timezone

from accounts.messages import keep
from accounts.sites import regime_for
from adapters.argentina import dates
from adapters.argentina.codes import SERVICE
from adapters.argentina.profile import PROFILE
from adapters.errors import ServiceError
from contingency import periods
from contingency.argentina.models import Caea
from contingency.models import ContingencyPeriod
from invoicing.delivery import circuits
from invoicing.delivery.exchanges import LoggedWire
from invoicing.models import FiscalRecord

Status = ContingencyPeriod.Status


def unfinished() -> QuerySet[ContingencyPeriod]:
    own = ContingencyPeriod.objects.filter(company__regime=PROFILE.name)
    return own.exclude(status=Status.COMPLETED)


def advance(period: ContingencyPeriod, *, force: bool) -> None:
    if period.status == Status.ACTIVE and _may_end(period, force=force) and _is_back(period):
        with transaction.atomic():
            active = periods.lock_active(period.point_of_sale)
            if active and active.id == period.id and _may_end(active, force=force):
                periods.end(active, timezone.now())
    _complete_if_reported(period)


def _may_end(period: ContingencyPeriod, *, force: bool) -> bool:
    is_due = period.next_attempt_at is None or period.next_attempt_at <= timezone.now()
    return not period.keep_open and (force or is_due)


def _is_back(period: ContingencyPeriod) -> bool:
    company = period.company
    try:
        regime_for(period.point_of_sale).probe(LoggedWire(company))
    except ServiceError as error:
        unfinished().filter(id=period.id).update(
            last_error=str(error), kept_messages=keep(str(error))
        )
        return False
    circuits.note_success(SERVICE, company.environment)
    return True


@transaction.atomic
def _complete_if_reported(period: ContingencyPeriod) -> None:
    reporting = ContingencyPeriod.objects.filter(id=period.id, status=Status.REPORTING)
    locked = reporting.select_for_update(no_key=True).first()
    if locked is None:
        return
    unreported = locked.entries.filter(~Q(record__state__in=FiscalRecord.REGISTERED))
    # Read once: a worker may be reporting the last voucher right now.
    codes = set(unreported.values_list("record__contingency__code", flat=True).distinct())
    if not codes:
        periods.complete(locked)
        return
    caeas = Caea.objects.filter(company=locked.company, code__in=codes)
    locked.deadline = dates.end_of(caeas.aggregate(first=Min("report_by"))["first"])
    locked.next_attempt_at, locked.last_error = None, ""
    locked.save(update_fields=["deadline", "next_attempt_at", "last_error"])
