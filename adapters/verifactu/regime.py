from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from adapters.document import Document, Facts, Party
from adapters.errors import refuse
from adapters.oversight import Declaration, Registration, Software
from adapters.printing import Layout, Receipt, ReceiptField
from adapters.profile import UsualTax
from adapters.records import Artifact, Order, Record, Report, Route
from adapters.site import Operator
from adapters.spain import numbering, rules, taxes
from adapters.spain.annulments import annulled_by, has_taken_number
from adapters.spain.regime import SpanishRegime, country_data
from adapters.verifactu import delivery, documents, huella, system
from adapters.verifactu.client import Client
from adapters.verifactu.endpoints import SERVICE
from adapters.verifactu.profile import PROFILE
from adapters.verifactu.rules import problems
from adapters.wire import Wire

# Orden HAC/1177/2024 art. 20 and 21.
ABOVE_QR = "QR tributario:"
BELOW_QR = "VERI*FACTU"
VERIFIABLE = "Factura verificable en la sede electrónica de la AEAT"


class Verifactu(SpanishRegime):
    profile = PROFILE
    sandbox_service = SERVICE
    receipt_fields = {
        **SpanishRegime.receipt_fields,
        "huella": ReceiptField("VERI*FACTU: the record's hash, which chains it."),
        "needs_amendment": ReceiptField("VERI*FACTU: accepted with errors to correct.", bool),
    }

    @classmethod
    def time_zone_for(cls, issuer: Party) -> str:
        return "Atlantic/Canary" if taxes.territory_tax(issuer) == "IGIC" else PROFILE.time_zone

    @classmethod
    def usual_taxes_for(cls, issuer: Party) -> Sequence[UsualTax]:
        if taxes.territory_tax(issuer) != "IGIC":
            return PROFILE.usual_taxes
        return (*taxes.USUAL_IGIC, *(UsualTax(tax=each.tax) for each in taxes.USUAL_TAXES))

    def probe(self, wire: Wire) -> None:
        period = f"{datetime.now(self.site.time_zone):%Y-%m}"
        list(Client(self.site, wire).consult(period, number="0"))

    def prepare(self, document: Document) -> Document:
        # A record is not signed, so a missing certificate delays it but stops no sale.
        self.software()
        prepared = rules.prepare(document)
        refuse(list(problems(prepared)))
        return prepared

    def route(self, document: Document, earlier: Record | None = None) -> Route:
        annulled = annulled_by(document)
        if annulled and has_taken_number(annulled):
            # To AEAT this would be about the other invoice that has the number.
            return Route(chain=self.current_chain(), cancels_original=True)
        return Route(
            service=SERVICE,
            series=numbering.series_of(document, self.site.config),
            printed_number=numbering.printed_number(document),
            chain=self.current_chain(),
            # One lane for all installations: AEAT's wait may count for the whole taxpayer.
            lane=SERVICE,
            batch_size=delivery.BATCH_SIZE,
            immediate=False,
            cancels_original=annulled is not None,
        )

    def build(self, order: Order) -> Artifact:
        return documents.build(order, self.site)

    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        return delivery.send(Client(self.site, wire), records)

    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        return delivery.ask(Client(self.site, wire), records)

    @classmethod
    def receipt(cls, record: Record) -> Receipt | None:
        if record.artifact is None:
            return None
        data = {
            **country_data(PROFILE.name, record),
            "huella": record.artifact.signature,
            "needs_amendment": record.details.get("needs_amendment", False),
        }
        qr = record.artifact.facts.get("qr")
        return Receipt(
            qr=qr,
            verification_url=qr,
            required_text=BELOW_QR if qr else "",
            header_text=ABOVE_QR if qr else "",
            footer_text=VERIFIABLE if qr else "",
            signature_algorithm=huella.ALGORITHM,
            country_data=data,
        )

    @classmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        return replace(super().layout(document, record), above_qr=ABOVE_QR, below_qr=BELOW_QR)

    @classmethod
    def verify(
        cls, artifact: Artifact, *, public_keys: Sequence[str], previous_link: Facts | None
    ) -> list[str]:
        return huella.faults(artifact, previous_link)

    def software(self) -> Software:
        return system.software_of(self.site)

    def registrations(self, period: str, wire: Wire) -> Iterator[Registration]:
        for row in Client(self.site, wire).consult(period):
            installation = system.own_installation(self.site, row.installation)
            yield Registration(
                fiscal_id=row.number,
                signature=row.huella,
                issued_on=row.issued_on,
                total=row.total,
                chain=installation and self.chain_of(installation),
            )

    @classmethod
    def declaration(cls, operator: Operator) -> Declaration:
        return system.declaration(operator)

    @classmethod
    def shared_use_config(cls) -> Facts:
        return {"several_taxpayers": True}
