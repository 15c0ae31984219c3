from typing import Any

from adapters.records import State
from invoicing.authorization.models import ArcaRequest
from invoicing.models import FiscalRecord
from invoicing.signals import records_settled


def log_outcomes(records: list[FiscalRecord], **_: Any) -> None:
    """Store each conditional record's verdict on the request that asked for it."""
    for record in records:
        if record.send_before is not None:
            status, reasons = _outcome(record)
            ArcaRequest.objects.filter(record=record).update(status=status, reasons=reasons)


def _outcome(record: FiscalRecord) -> tuple[str, list[dict[str, str]]]:
    if record.state == State.ACCEPTED:
        return ArcaRequest.Status.AUTHORIZED, []
    if record.remarks:
        return ArcaRequest.Status.REJECTED, [{"field": "", **each} for each in record.remarks]
    cause = {"field": "", "code": "service_unavailable", "message": record.last_error}
    return ArcaRequest.Status.NOT_ISSUED, [cause] if record.last_error else []


def connect() -> None:
    records_settled.connect(log_outcomes)
