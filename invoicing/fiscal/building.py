"""Numbers, chains and signs documents. Runs inside a transaction and never uses the network.

Locks are always taken in one order: series, serial, chain.
"""

from dataclasses import fields, replace

from django.db.models import Q
from django.utils import timezone

from accounts import leases
from accounts.sites import regime_for
from adapters.contract import Regime
from adapters.document import Document, Facts
from adapters.errors import Invalid
from adapters.records import Artifact, Order, Record, Route, State
from invoicing import chains
from invoicing.fiscal import counters
from invoicing.fiscal.snapshots import document_of, invoice_of, view_of
from invoicing.models import Chain, FiscalRecord, Invoice, RecordVersion

Reason = RecordVersion.Reason
_DEFAULT_ROUTE = Route()
_VERSION_FIELDS = ("version", "fiscal_id", "legal_number", "awaits_signature")


def open_record(
    invoice: Invoice, document: Document, regime: Regime, *, held: bool
) -> FiscalRecord:
    """Return the invoice's new fiscal record. Neither it nor its version is saved yet.

    It is numbered, chained and signed now, unless its route leaves that until it is sent.
    """
    record = _blank_record(invoice, document.document_type)
    record.contingency = document.contingency
    _follow(record, regime.route(document), document, held=held)
    _build_unless_late(record, document, regime, Reason.ISSUE, earlier=None)
    return record


def open_internal_record(invoice: Invoice) -> FiscalRecord:
    record = _blank_record(invoice, FiscalRecord.INTERNAL)
    record.state, record.settled_at = State.ACCEPTED, timezone.now()
    return record


def rebuild(
    record: FiscalRecord, document: Document, regime: Regime, reason: str, *, held: bool = False
) -> None:
    """Route and build a locked record afresh. It keeps any number that it has been given."""
    earlier = view_of(record) if record.version_id else None
    if record.route.confirmed_numbers:
        record.sequence_number = None
    record.document_type, record.contingency = document.document_type, document.contingency
    _follow(record, regime.route(document, earlier), document, held=held)
    _build_unless_late(record, document, regime, reason, earlier=earlier)
    record.save()


def reissue(record: FiscalRecord, contingency: Facts | None, *, held: bool) -> None:
    """Build a locked record again under an outage procedure. The earlier version is kept."""
    document = replace(document_of(invoice_of(record)), contingency=contingency)
    rebuild(record, document, regime_for(record.point_of_sale), Reason.CONTINGENCY, held=held)


def build_late(record: FiscalRecord, regime: Regime, *, number: int | None = None) -> None:
    """Build a locked record just before it is sent. `number` is the authority's next one."""
    earlier = view_of(record) if record.version_id else None
    if number is not None:
        record.sequence_number = number
    if earlier is None:
        reason = Reason.ISSUE
    else:
        is_corrected = record.version is not None and record.version.amendments != record.amendments
        reason = Reason.CORRECTION if is_corrected else Reason.RENUMBERING
    _build(record, document_of(invoice_of(record)), regime, reason, earlier)
    record.save(update_fields=[*_VERSION_FIELDS, "sequence_number", "awaits_build"])


def store_signed(record: FiscalRecord, artifact: Artifact) -> None:
    """Keep what an outside signer returned for a locked record."""
    _add_version(record, artifact, Reason.SIGNATURE, chain=None)
    record.save(update_fields=_VERSION_FIELDS)


def restore(record: FiscalRecord, version: RecordVersion) -> None:
    """Make an earlier version of a locked record current again: it is the one that arrived."""
    record.contingency = version.contingency
    _add_version(record, version.artifact, Reason.RESTORATION, chain=None)
    record.save(update_fields=[*_VERSION_FIELDS, "contingency"])


def _blank_record(invoice: Invoice, document_type: str) -> FiscalRecord:
    return FiscalRecord(
        company=invoice.company,
        point_of_sale=invoice.point_of_sale,
        invoice=invoice,
        document_type=document_type,
    )


def _follow(record: FiscalRecord, route: Route, document: Document, *, held: bool) -> None:
    now = timezone.now()
    chosen = {field.name: getattr(route, field.name) for field in fields(route)}
    record.routing = {k: v for k, v in chosen.items() if v != getattr(_DEFAULT_ROUTE, k)}
    record.service, record.lane = route.service, route.lane
    if record.sequence_number is None:
        record.series = route.series
    original = document.original
    if route.after_original and original and original.record.state not in FiscalRecord.REGISTERED:
        record.waits_for_id = original.record.id
    leases.revoke(record)
    if not route.service:
        record.state, record.settled_at, record.next_attempt_at = State.ACCEPTED, now, None
    else:
        record.state, record.settled_at = State.HELD if held else State.PENDING, None
        record.next_attempt_at = None if held or route.by_hand else now


def _build_unless_late(
    record: FiscalRecord, document: Document, regime: Regime, reason: str, earlier: Record | None
) -> None:
    route = record.route
    if route.service and (route.built_late or route.confirmed_numbers):
        record.awaits_build = True
        record.queued_at = timezone.now()
        return
    is_numbered = record.sequence_number is not None
    version = _build(record, document, regime, reason, earlier)
    # A lane follows the order of numbers and links, so only a new one moves a record to its end.
    if not is_numbered or version.link is not None:
        record.queued_at = version.created_at


def _build(
    record: FiscalRecord, document: Document, regime: Regime, reason: str, earlier: Record | None
) -> RecordVersion:
    route = record.route
    if record.series and record.sequence_number is None:
        _give_number(record, route)
    serial = counters.take(None, f"serial:{route.serial}") if route.serial else None
    chain = chains.lock(record.company, route.chain) if route.chain else None
    order = Order(
        document=document,
        now=timezone.now(),
        number=record.sequence_number,
        serial=serial,
        previous_link=chain.head if chain else None,
        earlier=earlier,
    )
    artifact = regime.build(order)
    if document.offline and document.offline.identifiers and earlier is None:
        _refuse_reused_identifiers(record, artifact)
    record.awaits_build = False
    return _add_version(record, artifact, reason, chain)


def _give_number(record: FiscalRecord, route: Route) -> None:
    key = counters.series_key(record.series)
    if route.printed_number is None:
        record.sequence_number = counters.take(record.company, key)
    else:
        counters.reserve(record.company, key, route.printed_number)
        record.sequence_number, record.numbered_by_till = route.printed_number, True


def _refuse_reused_identifiers(record: FiscalRecord, artifact: Artifact) -> None:
    same = Q(fiscal_id=artifact.fiscal_id)
    if record.numbered_by_till:
        same |= Q(
            series=record.series,
            sequence_number=record.sequence_number,
            legal_number=artifact.legal_number,
        )
    if FiscalRecord.objects.filter(same, company=record.company).exists():
        message = "Another document already has the identifiers that the till printed."
        raise Invalid.at("offline.identifiers", "identifier_taken", message)


def _add_version(
    record: FiscalRecord, artifact: Artifact, reason: str, chain: Chain | None
) -> RecordVersion:
    version = RecordVersion(
        record_id=record.id,
        number=record.version.number + 1 if record.version else 1,
        reason=reason,
        content=artifact.content,
        media_type=artifact.media_type,
        fiscal_id=artifact.fiscal_id,
        legal_number=artifact.legal_number,
        signature=artifact.signature,
        awaits_signature=artifact.awaits_signature,
        facts=artifact.facts,
        contingency=record.contingency,
        amendments=record.amendments,
    )
    if chain is not None and artifact.link is not None:
        chains.append(chain, version, artifact.link)
    if not record._state.adding:
        chains.insert([version])
    record.version = version
    record.fiscal_id, record.legal_number = artifact.fiscal_id, artifact.legal_number
    record.awaits_signature = artifact.awaits_signature
    return version
