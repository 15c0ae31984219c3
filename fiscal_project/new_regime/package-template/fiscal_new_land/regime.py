"""The class that the engine talks to. It only delegates: `adapters.contract` explains each part."""

from collections.abc import Sequence
from datetime import UTC, datetime

from adapters.contract import Enrolment, Regime
from adapters.document import Document, Facts, Party
from adapters.enrolment import call_control, issue_certificate
from adapters.errors import Invalid
from adapters.printing import File, Layout, Receipt
from adapters.records import Artifact, Order, Record, Report, Route
from adapters.site import Environment
from adapters.wire import Wire
from fiscal_new_land import client, documents, parties, printing, rules, signing
from fiscal_new_land.endpoints import MADE_UP, SERVICE
from fiscal_new_land.profile import CERTIFICATE, PROFILE


class NewLandRegime(Regime):
    profile = PROFILE
    receipt_fields = printing.RECEIPT_FIELDS

    @classmethod
    def clean_party(cls, party: Party, *, is_issuer: bool) -> Party:
        return parties.clean_party(party, is_issuer=is_issuer)

    def enrol(self, wire: Wire) -> Enrolment:
        site, tax_id = self.site, self.site.issuer.tax_id
        credential = issue_certificate(site.operator, wire, f"CN={tax_id}")
        wanted = {"tax_id": tax_id, "user": site.company_id, "certificate": credential.public_pem}
        given = call_control(site.operator, wire, f"{SERVICE}/establishments", wanted)
        return Enrolment(
            credentials={CERTIFICATE: credential}, config={"establishment": given["code"]}
        )

    def probe(self, wire: Wire) -> None:
        client.check_establishment(self.site, wire)

    def prepare(self, document: Document) -> Document:
        if self.site.environment != Environment.SANDBOX:
            raise Invalid.at("location_id", "sandbox_only", MADE_UP)
        # A missing certificate is refused here, before a number is used.
        self.site.credential(CERTIFICATE, datetime.now(UTC))
        return rules.prepare(document)

    def route(self, document: Document, earlier: Record | None = None) -> Route:
        return Route(
            service=SERVICE,
            series=document.document_type,
            after_original=document.original is not None,
        )

    def build(self, order: Order) -> Artifact:
        return documents.build(order, self.site.credential(CERTIFICATE, order.now))

    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        return Report({each.id: client.submit(self.site, wire, each.built) for each in records})

    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        return Report({each.id: client.look_up(self.site, wire, each.built) for each in records})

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
        return signing.verify(artifact.content, public_keys)
