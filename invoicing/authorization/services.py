"""Gets a verdict on a voucher while its caller waits.

A request is logged first and may be taken up again any number of times. Each time goes on from
what is stored: a try whose outcome is unknown is pursued, and only one that ARCA is known not
to hold is followed by a new one.
"""

import time
from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.sites import regime_for
from adapters.argentina.client import Client
from adapters.argentina.codes import SERVICE
from adapters.argentina.delivery import FIRST_ASKED
from adapters.argentina.profile import PROFILE
from adapters.errors import Invalid, ServiceError
from adapters.records import State
from invoicing.authorization.admission import admitted
from invoicing.authorization.models import ArcaRequest
from invoicing.authorization.vouchers import Voucher, propose
from invoicing.delivery import circuits
from invoicing.delivery.exchanges import LoggedWire
from invoicing.delivery.immediate import deliver_now
from invoicing.ledger.issuing import issue
from invoicing.models import FiscalRecord

PROBE_SECONDS = 2

Status = ArcaRequest.Status


def log_request(actor: Actor, voucher: Voucher, payload: Any) -> ArcaRequest:
    if voucher.till.company.regime != PROFILE.name:
        message = _("This till is not in Argentina. Use /v1/transactions or /v1/invoices.")
        raise Invalid.at("point_of_sale_id", "country_unsupported", message)
    return ArcaRequest.objects.create(
        company=voucher.till.company,
        point_of_sale=voucher.till,
        operation=voucher.operation,
        actor_kind=actor.kind,
        actor_id=actor.id,
        actor_name=actor.name,
        payload=payload,
    )


def authorize(
    actor: Actor, request: ArcaRequest, voucher: Callable[[], Voucher], *, seconds: float
) -> None:
    """Call outside any transaction. Leaves the outcome in `request.status` and its reasons.

    `voucher` is read only for a new try: a till closed since must not hide an issued invoice.
    """
    deadline = time.monotonic() + seconds
    if request.status in (Status.AUTHORIZED, Status.REJECTED):
        return
    try:
        _close_circuit_if_back(request, deadline)
        if not _pursue(request, deadline):
            _try_anew(actor, request, _with_exchange_rate(voucher(), deadline), deadline)
    except Invalid as refusal:
        _end_unsent(request, Status.REJECTED, [asdict(each) for each in refusal.problems])
    except ServiceError as error:
        reason = {"field": "", "code": "service_unavailable", "message": str(error)}
        _end_unsent(request, Status.NOT_ISSUED, [reason])
    request.refresh_from_db(fields=["status", "reasons", "record"])


def _close_circuit_if_back(request: ArcaRequest, deadline: float) -> None:
    """An open circuit would turn the caller away untried, so ask ARCA a cheap question."""
    company = request.company
    if circuits.is_open(SERVICE, company.environment):
        wire = LoggedWire(company, budget=min(PROBE_SECONDS, deadline - time.monotonic()))
        regime_for(request.point_of_sale).probe(wire)
        circuits.note_success(SERVICE, company.environment)


def _pursue(request: ArcaRequest, deadline: float) -> bool:
    """Go on with the latest try. False if there is none, or ARCA is known not to hold it."""
    if request.record_id is None:
        return False
    now = timezone.now()
    until = now + timedelta(seconds=deadline - time.monotonic())
    own = FiscalRecord.objects.filter(id=request.record_id)
    own.filter(state=State.PENDING).update(send_before=until, next_attempt_at=now)
    record = own.get()
    _wait_for(record, deadline)
    return record.state != State.WITHDRAWN or bool(record.remarks)


def _try_anew(actor: Actor, request: ArcaRequest, voucher: Voucher, deadline: float) -> None:
    with transaction.atomic():
        # Only to learn the series: what it rests on may change during the wait.
        draft = propose(voucher)
    series = (request.company_id, draft.regime.route(draft.document).series)
    with admitted(series, seconds=deadline - time.monotonic()):
        _wait_for(_start(actor, request, voucher, deadline), deadline)


def _start(actor: Actor, request: ArcaRequest, voucher: Voucher, deadline: float) -> FiscalRecord:
    with transaction.atomic():
        locked = ArcaRequest.objects.select_for_update(no_key=True).get(id=request.id)
        if locked.record_id != request.record_id and locked.record:
            # A repeat overtook this run, whose key had been taken for dead.
            return locked.record
        until = timezone.now() + timedelta(seconds=deadline - time.monotonic())
        record = issue(actor, propose(voucher), send_before=until).record
        if locked.status == Status.NOT_ISSUED:
            # The try that was given up may have reached ARCA since, and is then adopted.
            record.details = {FIRST_ASKED: locked.created_at.isoformat()}
            record.save(update_fields=["details"])
        locked.record, locked.status, locked.reasons = record, Status.PENDING, []
        locked.save(update_fields=["record", "status", "reasons"])
    return record


def _with_exchange_rate(voucher: Voucher, deadline: float) -> Voucher:
    """ARCA dictates the rate of a voucher paid in its currency (RG 5616), and fills in for none."""
    if not voucher.is_foreign or (voucher.exchange_rate and not voucher.is_paid_in_currency):
        return voucher
    wire = LoggedWire(voucher.till.company, budget=deadline - time.monotonic())
    client = Client(regime_for(voucher.till).site, wire)
    official = client.official_rate(voucher.currency, voucher.day)
    return replace(voucher, exchange_rate=official or voucher.exchange_rate or None)


def _wait_for(record: FiscalRecord, deadline: float) -> None:
    deliver_now(record, seconds=deadline - time.monotonic())
    if record.state == State.PENDING:
        # The caller is about to get a 503. From now on ARCA is only asked, never sent to.
        FiscalRecord.objects.filter(id=record.id).update(send_before=timezone.now())


def _end_unsent(request: ArcaRequest, status: str, reasons: list[dict[str, str]]) -> None:
    """Leaves alone a request whose try may have reached ARCA."""
    own = ArcaRequest.objects.filter(id=request.id)
    unsent = own.filter(record=None) | own.filter(status=Status.NOT_ISSUED)
    unsent.update(status=status, reasons=reasons, record=None)
