"""Holds a CAEA for each fortnight ahead of any outage, and accounts for it afterwards."""

from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.actors import SYSTEM
from accounts.alerts import raise_alert, resolve_alert
from accounts.models import Company
from accounts.sites import first_till, regime_for
from adapters.argentina import dates
from adapters.argentina.classes import Series, issuable_types
from adapters.argentina.client import Client
from adapters.argentina.dates import Fortnight
from adapters.argentina.profile import PROFILE
from adapters.errors import ServiceError, SetupProblem
from adapters.messages import Message
from contingency.argentina.models import Caea, CaeaPoint
from invoicing.delivery.exchanges import LoggedWire
from invoicing.fiscal import counters
from invoicing.models import FiscalRecord

SETTING = "caea_point_of_sale"
WARN_AHEAD = timedelta(days=3)
_REPORTS_OVERDUE = "15014"


def companies_with_caea() -> QuerySet[Company]:
    configured = Q(locations__active=True, locations__country_config__has_key=SETTING)
    return Company.objects.filter(configured, regime=PROFILE.name).distinct()


def obtain(company: Company) -> None:
    """Make each CAEA point of sale ready for this fortnight and, in time, for the next."""
    configs = company.locations.filter(active=True).values_list("country_config", flat=True)
    points = {config.get(SETTING) for config in configs} - {None}
    if not points:
        return
    client = _client_of(company)
    for fortnight in Fortnight.obtainable_on(dates.today()):
        try:
            _prepare(company, client, fortnight, points)
        except ServiceError as error:
            if isinstance(error, SetupProblem) or fortnight.first <= dates.today():
                message = Message(
                    "No CAEA is ready for the fortnight from %(day)s. %(cause)s",
                    day=fortnight.first,
                    cause=error,
                )
                raise_alert(company, "caea_missing", message)
            raise
    resolve_alert(company, "caea_missing")
    # With a ticket at hand, a till meets an outage in a short call, not in a long login.
    client.ticket()


def _client_of(company: Company, *about: UUID) -> Client:
    till = first_till(company.locations.all()[0])
    return Client(regime_for(till).site, LoggedWire(company, about))


def _prepare(company: Company, client: Client, fortnight: Fortnight, points: set[int]) -> None:
    held = company.caeas.filter(valid_from__range=(fortnight.first, fortnight.last)).first()
    caea = held or _fetch(company, client, fortnight)
    for number in sorted(points - set(caea.points.values_list("number", flat=True))):
        # In an outage the counters cannot be asked for, and another system may have used them.
        for voucher_type in issuable_types(company.taxpayer_type):
            series = Series(number, voucher_type)
            if last := client.last_number(series):
                counters.start_after(company, str(series), last)
        CaeaPoint.objects.get_or_create(caea=caea, number=number)


def _fetch(company: Company, client: Client, fortnight: Fortnight) -> Caea:
    grant = client.obtain_caea(fortnight)
    granted = {
        "code": grant.code,
        "valid_until": grant.valid_until,
        "report_by": grant.report_by,
        "warnings": [{"code": each.code, "message": each.message} for each in grant.warnings],
    }
    with transaction.atomic():
        caea, is_new = Caea.objects.get_or_create(
            company=company, valid_from=grant.valid_from, defaults=granted
        )
        if is_new:
            audit.record(SYSTEM, "caea.obtained", caea, changes={"valid_from": caea.valid_from})
        for warning in (each for each in grant.warnings if each.code == _REPORTS_OVERDUE):
            raise_alert(company, "caea_reports_overdue", warning.message, key=caea.code)
    return caea


def unaccounted(company: Company) -> list[CaeaPoint]:
    """The points of sale whose fortnight is over and not yet closed."""
    points = CaeaPoint.objects.filter(caea__company=company, status=CaeaPoint.Status.OPEN)
    # The margin lets a sale that began just before midnight commit first.
    over = points.filter(caea__valid_until__lt=dates.day_of(timezone.now() - timedelta(minutes=5)))
    return list(over.select_related("caea__company").order_by("caea__valid_from", "number"))


def vouchers_of(point: CaeaPoint) -> QuerySet[FiscalRecord]:
    return FiscalRecord.objects.filter(
        contingency_entry__period__company=point.caea.company_id,
        contingency__code=point.caea.code,
        contingency__point_of_sale=point.number,
    )


def account_for(point: CaeaPoint) -> None:
    """Close it once its vouchers are all reported, or with a no-movement notice if it has none."""
    caea, vouchers = point.caea, vouchers_of(point)
    if vouchers.exclude(state__in=FiscalRecord.REGISTERED).exists():
        return
    client = _client_of(caea.company, caea.id)
    is_unused = not vouchers.exists() and client.declare_unused(caea.code, point.number)
    point.status = CaeaPoint.Status.UNUSED if is_unused else CaeaPoint.Status.REPORTED
    point.closed_at = timezone.now()
    with transaction.atomic():
        point.save(update_fields=["status", "closed_at"])
        audit.record(SYSTEM, "caea.accounted_for", point, changes={"status": point.status})
        for code in ("caea_deadline", "caea_overdue"):
            resolve_alert(caea.company, code, _alert_key(point))


def watch_deadline(point: CaeaPoint) -> None:
    caea, today = point.caea, dates.today()
    if today > caea.report_by:
        code = "caea_overdue"
        text = _("Point of sale {point} had to account for CAEA {code} by {day}. Tries go on.")
    elif today >= caea.report_by - WARN_AHEAD:
        code = "caea_deadline"
        text = _("Point of sale {point} has not yet accounted for CAEA {code}, due by {day}.")
    else:
        return
    message = format_lazy(text, point=point, code=caea.code, day=caea.report_by)
    deadline = dates.end_of(caea.report_by)
    raise_alert(caea.company, code, message, key=_alert_key(point), target=caea, deadline=deadline)


def _alert_key(point: CaeaPoint) -> str:
    return f"{point.caea.code}-{point.number}"
