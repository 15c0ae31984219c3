"""The Italian regime: FatturaPA files to the SdI, whose verdicts come back as notifications."""

from collections.abc import Sequence
from datetime import UTC, datetime

from adapters import xades, xml
from adapters.contract import Enrolment, Regime
from adapters.credentials import Credential
from adapters.document import Document, Facts, Kind, Party
from adapters.enrolment import call_control, issue_certificate
from adapters.errors import Unavailable
from adapters.italy import (
    callers,
    client,
    codes,
    documents,
    files,
    notifications,
    outcomes,
    parties,
    printing,
    receipts,
    rules,
)
from adapters.italy.profile import PROFILE
from adapters.messages import Message
from adapters.printing import File, Layout, Receipt
from adapters.records import Artifact, Order, Outcome, Record, Report, Route, State, Verdict
from adapters.wire import Wire


class Italy(Regime):
    profile = PROFILE
    receipt_fields = printing.RECEIPT_FIELDS

    # The `Notified` protocol.
    verdict_due_within = outcomes.VERDICT_DUE_WITHIN
    is_authentic = staticmethod(callers.is_authentic)
    read_push = staticmethod(notifications.read_push)
    read_upload = staticmethod(notifications.read_upload)
    rule_on = staticmethod(outcomes.rule_on)

    @classmethod
    def clean_party(cls, party: Party, *, is_issuer: bool) -> Party:
        return parties.clean_party(party, is_issuer=is_issuer)

    def enrol(self, wire: Wire) -> Enrolment:
        operator, tax_id = self.site.operator, self.site.issuer.tax_id
        certificate = issue_certificate(operator, wire, f"CN=SDI-{tax_id},C=IT")
        accreditation = {"certificate": certificate.public_pem, "vat_number": tax_id}
        if (base_url := operator.get("BASE_URL")).startswith("http://127.0.0.1:"):
            accreditation["receiver"] = f"{base_url.rstrip('/')}/inbound/{PROFILE.name}/sandbox"
        earlier = call_control(operator, wire, "sdi/channels", accreditation)["earlier_channels"]
        return Enrolment(
            credentials={codes.SIGNING: certificate, codes.CHANNEL: certificate},
            # Tenants who try out the same VAT number would otherwise repeat each other's numbers.
            config={"series": f"{earlier % 16**4:X}"} if earlier else {},
        )

    def probe(self, wire: Wire) -> None:
        """An empty file draws EI01 and leaves no trace."""
        name = f"IT{parties.transmitter_id(self.site.issuer)}_00000.xml"
        client.hand_in(self.site, wire, name, b"")

    def prepare(self, document: Document) -> Document:
        now = datetime.now(self.site.time_zone)
        prepared = rules.prepare(document, now)
        if prepared.document_type != codes.RECEIPT:
            self._signer(prepared, now)
        return prepared

    def route(self, document: Document, earlier: Record | None = None) -> Route:
        if document.document_type == codes.RECEIPT:
            return Route()
        return Route(
            service=codes.SERVICE,
            series=earlier.series if earlier else files.series(document),
            # Shared by the environments too, so that a file name leads to one record only.
            serial=f"sdi:{parties.transmitter_id(document.issuer)}",
            by_hand=self._by_hand,
            # A rejected file was never issued, so there would be nothing to correct.
            after_original=document.kind != Kind.SALE and document.original is not None,
        )

    def build(self, order: Order) -> Artifact:
        if order.document.document_type == codes.RECEIPT:
            return receipts.build(order.document)
        return files.build(order, self._signer(order.document, order.now), by_hand=self._by_hand)

    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        return Report({record.id: self._hand_in(record, wire) for record in records})

    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        """The SdI has no status query, but it takes a file name only once.

        Resending the same bytes under the same name is therefore safe: if the first copy did
        arrive, the second draws 00002, which `outcomes` sets aside.
        """
        answers = {State.PENDING: Verdict(Outcome.ABSENT)}
        return Report({each.id: answers[each.state] for each in records if each.state in answers})

    @classmethod
    def receipt(cls, record: Record) -> Receipt | None:
        return printing.receipt(record)

    @classmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        return printing.layout(document, record)

    @classmethod
    def legal_file(cls, record: Record) -> File:
        return printing.legal_file(record)

    @classmethod
    def verify(
        cls, artifact: Artifact, *, public_keys: Sequence[str], previous_link: Facts | None
    ) -> list[str]:
        if artifact.facts.get("document_type") == codes.RECEIPT:
            return []
        try:
            number = xml.text(xml.parse(artifact.content), "DatiGeneraliDocumento/Numero")
        except ValueError as error:
            return [str(error)]
        faults = xades.verify(artifact.content, public_keys) if artifact.signature else []
        if number != artifact.legal_number:
            faults.append(
                Message(
                    "The file bears the number %(number)s, not %(legal_number)s.",
                    number=number,
                    legal_number=artifact.legal_number,
                )
            )
        return faults

    @property
    def _by_hand(self) -> bool:
        return self.site.config.get("channel") == codes.BY_HAND

    def _signer(self, document: Document, now: datetime) -> Credential | None:
        is_required = documents.file_format(document) == codes.PUBLIC
        # Whoever sends by hand can sign the downloaded file with a smart card.
        if self._by_hand and codes.SIGNING not in self.site.credentials:
            is_required = False
        wanted = is_required or self.site.config.get("sign_all")
        return self.site.credential(codes.SIGNING, now) if wanted else None

    def _hand_in(self, record: Record, wire: Wire) -> Verdict:
        artifact = record.built
        intake = client.hand_in(self.site, wire, artifact.facts["file_name"], artifact.content)
        if not intake.sdi_id:
            raise Unavailable(
                codes.SERVICE, Message("The SdI received an empty file (EI01)."), code="EI01"
            )
        details = {"received_at": intake.received_at}
        if record.maybe_delivered:
            details |= {"resent": artifact.fiscal_id, "resent_at": datetime.now(UTC).isoformat()}
        return Verdict(Outcome.RECEIVED, intake.sdi_id, details=details)
