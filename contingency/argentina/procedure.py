"""Decides, sale by sale, between asking ARCA for a CAE and issuing under the CAEA.

Only a voucher that is certain never to have left falls back: one whose outcome is unknown may
be authorized already, and would then be invoiced twice.
"""

import time
from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import leases
from accounts.models import Company, PointOfSale
from adapters.argentina import dates
from adapters.argentina.classes import Series, cae_point
from adapters.argentina.codes import SERVICE
from adapters.argentina.printing import authorization_of
from adapters.document import Document, Facts
from adapters.errors import Invalid, Unavailable
from adapters.records import State
from contingency import periods
from contingency.argentina.fortnights import SETTING
from contingency.argentina.models import CaeaPoint
from contingency.models import ContingencyEntry, ContingencyPeriod
from invoicing.delivery import retries, settling
from invoicing.fiscal import building
from invoicing.fiscal.snapshots import document_of, invoice_of
from invoicing.models import Circuit, FiscalRecord
from invoicing.procedures import Arrangement, Procedure

RECENTLY = timedelta(minutes=1)
LIVE_SALE = timedelta(hours=1)
POLL_SECONDS = 0.05


class CaeaProcedure(Procedure):
    def arrange(self, till: PointOfSale, document: Document, *, conditional: bool) -> Arrangement:
        """Return the CAEA to issue under during an outage, or else the ordinary arrangement."""
        # Two failures in a row are more than one lost reply.
        in_outage = _caea_point(till) and (
            periods.lock_active(till) or _is_failing(till.company, times=2)
        )
        if in_outage and not conditional and (caea := _caea_for(till, document)):
            _join_period(till)
            return Arrangement(contingency=caea)
        _refuse_date_behind_series(till, document)
        return Arrangement()

    def issued(self, record: FiscalRecord, document: Document) -> None:
        """Add a voucher that was issued under a CAEA to its till's period."""
        if document.contingency:
            period = _join_period(record.point_of_sale)
            ContingencyEntry.objects.create(period=period, record=record)

    def attend(self, record: FiscalRecord, seconds: float) -> None:
        if record.contingency or not _caea_point(record.point_of_sale):
            return
        deadline = time.monotonic() + seconds
        own = FiscalRecord.objects.filter(id=record.id, state=State.PENDING, send_before=None)
        while _is_failing(record.company, times=1):
            with transaction.atomic():
                locked = settling.lock(own.filter(contingency__isnull=True))
                _fall_back_if_unsent(locked)
            # A sale behind it in the lane may be trying it, and will know in a moment.
            if not any(map(leases.is_taken, locked)) or time.monotonic() >= deadline:
                return
            time.sleep(POLL_SECONDS)

    def stalled(self, records: Sequence[FiscalRecord], error: Unavailable) -> None:
        _fall_back_if_unsent(records)


def _fall_back_if_unsent(locked: Sequence[FiscalRecord]) -> None:
    """Issue pending records under the CAEA, where their till has one."""
    records = [r for r in locked if not (r.maybe_delivered or r.send_before or r.contingency)]
    for record in sorted(records, key=lambda each: each.queued_at):
        till = record.point_of_sale
        if _caea_point(till) and (caea := _caea_for(till, document_of(invoice_of(record)))):
            period = _join_period(till)
            building.reissue(record, caea, held=False)
            ContingencyEntry.objects.create(period=period, record=record)
    retries.wake_worker(records)


def _join_period(till: PointOfSale) -> ContingencyPeriod:
    """Comes before any counter is taken, so that locks are always taken in one order."""
    return periods.join_or_open(
        till,
        started_at=timezone.now(),
        type=ContingencyPeriod.Type.AUTHORITY_DOWN,
        origin=ContingencyPeriod.Origin.AUTHORITY,
    )[0]


def _caea_point(till: PointOfSale) -> int | None:
    point: int | None = till.location.country_config.get(SETTING)
    return point


def _is_failing(company: Company, *, times: int) -> bool:
    circuit = Circuit.objects.filter(service=SERVICE, environment=company.environment).first()
    if circuit is None or circuit.last_failure_at is None or circuit.failures < times:
        return False
    return circuit.is_open or timezone.now() - circuit.last_failure_at < RECENTLY


def _caea_for(till: PointOfSale, document: Document) -> Facts | None:
    """What the document must carry to be issued under a CAEA now. None if it cannot be."""
    if document.country_data.get("keep_date"):
        return None
    if document.original and not authorization_of(document.original.record):
        return None
    today = dates.today()
    points = CaeaPoint.objects.select_related("caea").filter(
        number=_caea_point(till) or 0,
        caea__company=till.company,
        caea__valid_from__lte=today,
        caea__valid_until__gte=today,
    )
    point = points.first()
    if point is None:
        return None
    return {
        "code": point.caea.code,
        "point_of_sale": point.number,
        "valid_from": point.caea.valid_from.isoformat(),
        "valid_until": point.caea.valid_until.isoformat(),
    }


def _refuse_date_behind_series(till: PointOfSale, document: Document) -> None:
    """ARCA takes no date before a series' last (10016).

    A sale that is happening now or was made offline must still go through, and is dated again.
    """
    can_move = document.offline or timezone.now() - document.issued_at < LIVE_SALE
    if can_move and not document.country_data.get("keep_date"):
        return
    point = cae_point(document.issuer.country_config, till.number)
    authorized = FiscalRecord.objects.filter(
        company=till.company,
        series=str(Series(point, int(document.document_type))),
        numbered_by_till=False,
        sequence_number__isnull=False,
        state__in=FiscalRecord.REGISTERED,
    )
    last = authorized.order_by("-sequence_number").values_list("version__facts", flat=True).first()
    if last and dates.day_of(document.issued_at) < date.fromisoformat(last["date"]):
        message = _("The last voucher of this series is dated %(day)s. ARCA takes no earlier date.")
        raise Invalid.at("timestamp", "date_before_last_voucher", message % {"day": last["date"]})
