"""The life of an outage period, whatever the regime: active, reporting, completed."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit, sql
from accounts.actors import SYSTEM, Actor
from accounts.background import nudge
from accounts.errors import Conflict
from accounts.models import PointOfSale
from accounts.notifications.events import publish
from adapters.errors import Invalid
from contingency.api.presenters import present_periods
from contingency.models import ContingencyPeriod

Status = ContingencyPeriod.Status

DECLARED_FOR = timedelta(minutes=10)
"""How long a declared outage is taken on trust before the authority is probed."""
EARLIEST_START = timedelta(days=366)
SHORTEST = timedelta(seconds=1)
_LOCK_ACTIVE = f"""
    SELECT {sql.columns(ContingencyPeriod, "period")} FROM contingency_contingencyperiod period
    WHERE point_of_sale_id = %(till)s AND status = 'active' FOR NO KEY UPDATE
"""


@dataclass(frozen=True, slots=True)
class Duties:
    job: str
    """The job that works on the regime's periods."""
    report_within: timedelta | None = None
    """The time that the law allows from an outage's end to its report."""
    hurry: Callable[[ContingencyPeriod], None] | None = None
    """Cuts short any waits besides the period's own."""


_by_regime: dict[str, Duties] = {}


def register(regime: str, duties: Duties) -> None:
    _by_regime[regime] = duties


def eligible_tills() -> QuerySet[PointOfSale]:
    """Those for which an outage can be declared."""
    tills = PointOfSale.objects.filter(company__regime__in=list(_by_regime), active=True)
    in_use = tills.filter(location__active=True).select_related("company", "location")
    return in_use.order_by("location__name", "number")


def lock_active(till: PointOfSale) -> ContingencyPeriod | None:
    """Lock and return the till's active period, if any. It cannot end while a document joins it."""
    rows = sql.fetch(_LOCK_ACTIVE, {"till": till.id})
    return sql.instance(ContingencyPeriod, iter(rows[0])) if rows else None


def join_or_open(
    till: PointOfSale, *, started_at: datetime, actor: Actor = SYSTEM, **fields: Any
) -> tuple[ContingencyPeriod, bool]:
    """The till's locked, active period, reaching back to `started_at`, and whether it is new.

    `fields`, at least `type` and `origin`, describe a new period. A second cause changes nothing.
    """
    new = ContingencyPeriod(
        company=till.company, point_of_sale=till, started_at=started_at, **fields
    )
    while (period := lock_active(till)) is None:
        # Of two that race, one inserts and the other finds that row on its next turn.
        ContingencyPeriod.objects.bulk_create([new], ignore_conflicts=True)
    if period.id == new.id:
        _announce(actor, "contingency.opened", new)
        return new, True
    if started_at < period.started_at:
        period.started_at = started_at
        period.save(update_fields=["started_at"])
    return period, False


@transaction.atomic
def declare(
    actor: Actor,
    till: PointOfSale,
    *,
    type: int = ContingencyPeriod.Type.AUTHORITY_DOWN,
    reason: str = "",
    started_at: datetime | None = None,
    keep_open: bool = False,
) -> ContingencyPeriod:
    """Put a till in contingency. If it already is, this joins the period that is open."""
    now, duties = timezone.now(), _by_regime.get(till.company.regime)
    if duties is None:
        message = _("This regime has no outage procedure. Its documents wait and are sent later.")
        raise Invalid.at("location_id", "contingency_unsupported", message)
    if type == ContingencyPeriod.Type.OTHER and not reason:
        raise Invalid.at("reason", "required", _("Type 5 needs a reason."))
    if started_at and not now - EARLIEST_START <= started_at <= now + timedelta(minutes=5):
        raise Invalid.at("started_at", "invalid", _("Give a time within the past year."))
    period, _is_new = join_or_open(
        till,
        started_at=min(started_at or now, now),
        actor=actor,
        type=type,
        reason=reason,
        origin=ContingencyPeriod.Origin.DECLARED,
        keep_open=keep_open,
    )
    period.keep_open |= keep_open
    period.restored_at, period.next_attempt_at = None, now + DECLARED_FOR
    period.save(update_fields=["keep_open", "restored_at", "next_attempt_at"])
    nudge(duties.job, after=DECLARED_FOR.total_seconds())
    return period


@transaction.atomic
def close(
    actor: Actor, period: ContingencyPeriod, *, ended_at: datetime | None = None
) -> ContingencyPeriod:
    """End an outage by hand. It cannot end before its last document."""
    active = lock_active(period.point_of_sale)
    if active is None or active.id != period.id:
        raise Conflict("period_not_active", _("This period has already ended."))
    last = active.entries.aggregate(last=Max("record__invoice__issued_at"))["last"]
    now, earliest = timezone.now(), last or active.started_at
    shown = earliest.astimezone(period.point_of_sale.location.zone).replace(microsecond=0)
    if ended_at and not shown <= ended_at <= now + timedelta(minutes=5):
        message = _("Give a time from %s, the period's start or last document, until now.")
        raise Invalid.at("ended_at", "invalid", message % shown.isoformat(" "))
    end(active, max(min(ended_at or now, now), earliest), actor=actor)
    return active


@transaction.atomic
def hurry(period: ContingencyPeriod) -> None:
    """Have a worker take up the period now. An active one ends if its service answers."""
    duties = _by_regime[period.company.regime]
    unfinished = ContingencyPeriod.objects.filter(id=period.id).exclude(status=Status.COMPLETED)
    unfinished.update(next_attempt_at=timezone.now())
    if duties.hurry:
        duties.hurry(period)
    nudge(duties.job)


def end(period: ContingencyPeriod, ended_at: datetime, *, actor: Actor = SYSTEM) -> None:
    """Move a locked, active period on to reporting. The till's next sale is a normal one."""
    duties = _by_regime[period.company.regime]
    period.status, period.next_attempt_at = Status.REPORTING, timezone.now()
    period.ended_at = max(ended_at, period.started_at + SHORTEST)
    if duties.report_within:
        period.deadline = period.ended_at + duties.report_within
    period.save(update_fields=["status", "next_attempt_at", "ended_at", "deadline"])
    audit.record(actor, "contingency.ended", period, changes={"ended_at": period.ended_at})
    nudge(duties.job)


def complete(period: ContingencyPeriod) -> None:
    """Every document of this locked period has its verdict."""
    period.status, period.completed_at, period.last_error = Status.COMPLETED, timezone.now(), ""
    period.deadline = period.next_attempt_at = None
    period.save(
        update_fields=["status", "completed_at", "last_error", "deadline", "next_attempt_at"]
    )
    _announce(SYSTEM, "contingency.completed", period)


def _announce(actor: Actor, event: str, period: ContingencyPeriod) -> None:
    audit.record(actor, event, period, changes={"type": period.type, "reason": period.reason})
    publish(period.company, event, lambda: present_periods([period])[0])
