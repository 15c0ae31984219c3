"""What a notification means for an invoice, whatever has arrived before it.

Each kind of notification adds details of its own and overwrites no other's, so the status
read from them does not depend on the order of arrival.
"""

from datetime import UTC, datetime, timedelta
from hashlib import sha256

from adapters import xml
from adapters.document import Facts
from adapters.inbound import Notice, Ruling
from adapters.italy import notifications
from adapters.messages import Message, joined
from adapters.records import Outcome, Record, Remark, State, Verdict

VERDICT_DUE_WITHIN = timedelta(days=5)
_DUPLICATE_CODES = {"00002", "00404"}
# The later stage first.
_STAGES = {
    "EC02": (
        "refused_by_buyer",
        Message("The public body refused the invoice. Issue a credit note."),
    ),
    "EC01": ("accepted_by_buyer", Message("The public body accepted the invoice.")),
    "DT": ("deadline_passed", Message("The public body did not answer within 15 days.")),
    "AT": (
        "undeliverable",
        Message("Issued, but undeliverable. Send the buyer the SdI's attestation."),
    ),
    "RC": ("delivered", Message("Issued and delivered.")),
    "MC": ("not_delivered", Message("Issued, but not delivered. Give the buyer a copy.")),
}


def status(record: Record) -> str:
    if stage := _latest_stage(record.details):
        return _STAGES[stage][0]
    if record.state != State.PENDING:
        # Only a rejected invoice is ever cancelled: an issued one gets a credit note.
        return "submitted" if record.state == State.SUBMITTED else "rejected"
    return "to_send_by_hand" if record.built.facts.get("by_hand") else "pending"


def rule_on(notice: Notice, record: Record) -> Ruling:
    root = notifications.parse(notice.content)
    if notice.fiscal_id == record.built.fiscal_id and _is_about_other_bytes(root, record):
        summary = Message("Not applied: its hash is that of another file with the same name.")
        return Ruling(summary=summary, needs_a_person=True)
    return _rejection(notice, root, record) if notice.kind == "NS" else _issue(notice, root, record)


def _is_about_other_bytes(root: xml.Element, record: Record) -> bool:
    """A file sent by hand may have been signed on the way, so its hash proves nothing."""
    stated = xml.text(root, "Hash").lower()
    has_left = record.maybe_delivered or record.state != State.PENDING
    sent_by_us = has_left and not record.built.facts.get("by_hand")
    own = sha256(record.built.content).hexdigest()
    return sent_by_us and len(stated) == len(own) and stated != own


def _latest_stage(details: Facts) -> str:
    return next((stage for stage in _STAGES if f"notified_{stage}" in details), "")


def _issue(notice: Notice, root: xml.Element, record: Record) -> Ruling:
    stage = xml.text(root, "Esito") if notice.kind == "NE" else notice.kind
    details = {f"notified_{stage}": xml.text(root, "EsitoCommittente/Descrizione")[:255]}
    dates = {"delivered_at": "DataOraConsegna", "available_from": "DataMessaADisposizione"}
    details |= {key: value[:40] for key, name in dates.items() if (value := xml.text(root, name))}
    known = {**record.details, **details}
    latest = _latest_stage(known)
    warning = _news(latest, known)
    # Better news also replaces an earlier warning that the invoice was not delivered.
    is_notable = latest in ("EC02", "AT") or "notified_MC" in known
    remarks = (Remark(latest, warning),) if is_notable else ()
    is_superseded = record.state == State.CANCELLED or notice.fiscal_id != record.built.fiscal_id
    return Ruling(
        summary=_news(stage, details),
        verdict=Verdict(Outcome.ACCEPTED, notice.reference, remarks, details),
        # An invoice that was voided or corrected as rejected may now exist twice.
        needs_a_person=stage in ("EC02", "AT") or is_superseded,
    )


def _news(stage: str, details: Facts) -> str:
    return joined((_STAGES[stage][1], details[f"notified_{stage}"].rstrip()))


def _rejection(notice: Notice, root: xml.Element, record: Record) -> Ruling:
    remarks = tuple(_remark(error) for error in xml.find_all(root, "ListaErrori/Errore")[:200])
    listed = ", ".join(dict.fromkeys(remark.code for remark in remarks))
    if record.state in (State.ACCEPTED, State.CANCELLED):
        return Ruling(
            summary=Message(
                "Not applied (%(codes)s): the invoice was %(state)s already.",
                codes=listed,
                state=record.state,
            )
        )
    if notice.fiscal_id != record.built.fiscal_id:
        return Ruling(
            summary=Message(
                "Not applied (%(codes)s): that file has been corrected since.", codes=listed
            )
        )
    is_duplicate = bool(remarks) and all(remark.code in _DUPLICATE_CODES for remark in remarks)
    if is_duplicate and (record.state == State.REJECTED or _was_sent_twice(record, remarks)):
        return Ruling(
            summary=Message(
                "Not applied (%(codes)s): it is about a second copy of the file.", codes=listed
            )
        )
    verdict = Verdict(Outcome.REJECTED, notice.reference, remarks)
    return Ruling(
        summary=Message("Rejected (%(codes)s). Correct it within 5 days.", codes=listed),
        verdict=verdict,
    )


def _was_sent_twice(record: Record, remarks: tuple[Remark, ...]) -> bool:
    """Then the first copy may be with the SdI, and its own verdict still to come."""
    if record.details.get("resent") == record.built.fiscal_id:
        resent_at = datetime.fromisoformat(record.details["resent_at"])
        return datetime.now(UTC) < resent_at + VERDICT_DUE_WITHIN
    # The notification can overtake the reply to the second sending.
    is_in_flight = record.state == State.PENDING and record.maybe_delivered
    return is_in_flight and any(remark.code == "00002" for remark in remarks)


def _remark(error: xml.Element) -> Remark:
    words = (xml.text(error, "Descrizione"), xml.text(error, "Suggerimento"))
    return Remark(xml.text(error, "Codice")[:10], ". ".join(filter(None, words))[:3000])
