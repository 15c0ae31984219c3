"""Invoices through an approved platform: a flow, its acknowledgement, then business statuses."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from adapters.france import following
from adapters.france.flows import Flows
from adapters.france.replies import Flow, Status
from adapters.messages import Message
from adapters.printing import File
from adapters.records import Outcome, Record, Remark, State, Verdict
from adapters.site import Site
from adapters.wire import Wire

STATUSES = {
    "200": "Déposée",
    "201": "Émise par la plateforme",
    "202": "Reçue par la plateforme",
    "203": "Mise à disposition",
    "204": "Prise en charge",
    "205": "Approuvée",
    "206": "Approuvée partiellement",
    "207": "En litige",
    "208": "Suspendue",
    "209": "Complétée",
    "210": "Refusée",
    "211": "Paiement transmis",
    "212": "Encaissée",
    "213": "Rejetée",
}
REFUSED, REJECTED = "210", "213"
_NEED_ATTENTION = ("206", "207", "208", REFUSED, REJECTED)
_LAST = (REFUSED, "211", "212", REJECTED)
PATIENCE = timedelta(hours=24)
"""An acknowledged invoice with no status after this long is taken as deposited."""
_INSTANT = timedelta(milliseconds=1)


class Platform(following.Carrier):
    def __init__(self, site: Site, wire: Wire) -> None:
        self._flows = Flows(site, wire)

    def probe(self) -> None:
        self._flows.search({"updatedAfter": datetime.now(UTC)})

    def hand_in(self, record: Record) -> Verdict:
        artifact = record.built
        file = File(f"{artifact.legal_number}.pdf", "application/pdf", record.render_pdf())
        rule = artifact.facts["processing_rule"]
        flow = self._flows.submit(file, _tracking_id(record), "Factur-X", rule)
        if isinstance(flow, Remark):
            return Verdict(Outcome.REJECTED, remarks=(flow,), details=following.progress(record))
        return following.received(record, {**following.progress(record), "flow_id": flow.id})

    def ask(self, record: Record) -> Verdict:
        details = dict(following.progress(record))
        if record.state == State.ACCEPTED and details["read_until"]:
            return self._follow(record, details, ())
        flow = self._flows.read(details["flow_id"]) if details["flow_id"] else None
        if flow is None or flow.acknowledgement == "Error":
            # An error may only mean that an earlier try, whose reply was lost, got there first.
            flow = self._flows.find(_tracking_id(record)) or flow
        if flow is None:
            return Verdict(Outcome.ABSENT)
        details["flow_id"] = flow.id
        if flow.acknowledgement == "Error":
            return Verdict(Outcome.REJECTED, flow.id, errors_of(flow), details)
        if flow.acknowledgement != "Ok":
            return following.received(record, details)
        details["read_until"] = details["read_until"] or flow.submitted_at.isoformat()
        verdict = self._follow(record, details, flow.remarks)
        # `Ok` covers only technical checks. The first status says how the business rules went.
        if not details["status"] and datetime.now(UTC) - flow.submitted_at < PATIENCE:
            return following.received(record, details)
        return verdict

    def _follow(
        self, record: Record, details: dict[str, Any], warnings: tuple[Remark, ...]
    ) -> Verdict:
        news = self._read_news(record, details)
        codes = details["statuses"] = [*details["statuses"], *(each.code for each in news)]
        details["refused"] = REFUSED in codes or REJECTED in codes
        if codes:
            details["status"], details["status_text"] = codes[-1], STATUSES[codes[-1]]
        remarks = tuple(remark for status in news for remark in _remarks(status))
        if REJECTED in codes and record.state != State.ACCEPTED:
            return Verdict(Outcome.REJECTED, details["flow_id"], remarks, details)
        wait = following.next_look(record, is_over=any(code in _LAST for code in codes))
        verdict = Verdict(Outcome.ACCEPTED, details["flow_id"], remarks + warnings, details, wait)
        return replace(verdict, needs_a_person=bool(remarks))

    def _read_news(self, record: Record, details: dict[str, Any]) -> list[Status]:
        """The statuses not seen before. Moves `read_until` on."""
        artifact, news = record.built, {}
        # The search is strict, and another message may bear the same time.
        after = datetime.fromisoformat(details["read_until"]) - _INSTANT
        for flow, statuses in self._flows.messages(after):
            details["read_until"] = flow.updated_at.isoformat()
            for status in statuses:
                is_ours = status.invoice_number == artifact.legal_number
                if is_ours and status.seller in ("", artifact.facts["siren"]):
                    news[status.code] = status
        return [
            s for code, s in news.items() if code in STATUSES and code not in details["statuses"]
        ]


def errors_of(flow: Flow) -> tuple[Remark, ...]:
    return flow.remarks or (Remark("Error", Message("The platform gave no reason.")),)


def _tracking_id(record: Record) -> str:
    """36 characters, the most that version 1.2 takes."""
    return str(uuid5(NAMESPACE_OID, f"{record.id}:{record.version}"))


def _remarks(status: Status) -> list[Remark]:
    if status.code not in _NEED_ATTENTION:
        return []
    label = STATUSES[status.code]
    return [
        Remark(reason.code or status.code, f"{label} : {reason.message}".removesuffix(" : "))
        for reason in status.reasons or [Remark("", "")]
    ]
