from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal

from adapters import xml
from adapters.argentina import codes, documents, parties, printing, rules
from adapters.argentina.classes import Series, cae_point, issuable_types, series_of
from adapters.argentina.client import SECONDS_BEFORE_FALLBACK, TRY_SECONDS, Client
from adapters.argentina.delivery import Delivery
from adapters.argentina.profile import PROFILE, SANDBOX_CONFIG
from adapters.contract import Enrolment, Regime
from adapters.document import Document, Facts, Kind, Party
from adapters.enrolment import call_control, issue_certificate
from adapters.messages import Message
from adapters.printing import File, Layout, Receipt
from adapters.records import Artifact, Order, Record, Report, Route
from adapters.wire import Wire

_CHECKED_FACTS = {
    "PtoVta": "point_of_sale",
    "CbteTipo": "voucher_type",
    "CbteDesde": "number",
    "DocNro": "id_number",
    "ImpTotal": "total",
    "MonCotiz": "rate",
}
_PARTS_OF_TOTAL = ("ImpTotConc", "ImpNeto", "ImpOpEx", "ImpTrib", "ImpIVA")


class Argentina(Regime):
    profile = PROFILE
    receipt_fields = printing.RECEIPT_FIELDS

    @classmethod
    def clean_party(cls, party: Party, *, is_issuer: bool) -> Party:
        return parties.clean_party(party, is_issuer=is_issuer)

    def enrol(self, wire: Wire) -> Enrolment:
        operator, cuit = self.site.operator, self.site.issuer.tax_id
        reserved = self.site.config.get("caea_point_of_sale")
        taxpayer = {"cuit": cuit, "caea_points_of_sale": [reserved] if reserved else []}
        call_control(operator, wire, f"{codes.SERVICE}/taxpayers", taxpayer)
        subject = f"serialNumber=CUIT {cuit},CN=fiscal,O=Sandbox,C=AR"
        certificate = issue_certificate(operator, wire, subject)
        return Enrolment(credentials={codes.CERTIFICATE: certificate}, config=SANDBOX_CONFIG)

    def probe(self, wire: Wire) -> None:
        client = Client(self.site, wire)
        client.check_servers()
        point = cae_point(self.site.config, self.site.till.number)
        client.last_number(Series(point, issuable_types(self.site.issuer.taxpayer_type)[0]))

    def prepare(self, document: Document) -> Document:
        self.site.credential(codes.CERTIFICATE, datetime.now(UTC))
        return rules.prepare(document, self.site)

    def route(self, document: Document, earlier: Record | None = None) -> Route:
        series = str(series_of(document, self.site.till))
        needs_cae = not document.contingency
        return Route(
            service=codes.SERVICE,
            series=series,
            lane=series,
            confirmed_numbers=needs_cae,
            immediate=needs_cae,
            after_original=document.kind != Kind.SALE,
        )

    def build(self, order: Order) -> Artifact:
        return documents.build(order, series_of(order.document, self.site.till))

    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        (record,) = records
        delivery = Delivery(Client(self.site, wire), record)
        return Report({record.id: delivery.send(has_fallback=self._has_fallback)})

    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        client = Client(self.site, wire)
        return Report({r.id: Delivery(client, r).ask(seconds=wire.remaining) for r in records})

    def last_number(self, series: str, wire: Wire) -> int:
        timeout = SECONDS_BEFORE_FALLBACK if self._has_fallback else TRY_SECONDS
        return Client(self.site, wire).last_number(Series.parse(series), timeout=timeout)

    @property
    def _has_fallback(self) -> bool:
        return "caea_point_of_sale" in self.site.config

    @classmethod
    def receipt(cls, record: Record) -> Receipt | None:
        return printing.receipt(record)

    @classmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        return printing.layout(document, record)

    @classmethod
    def legal_file(cls, record: Record) -> File:
        return File(f"{record.built.fiscal_id}.xml", "application/xml", record.built.content)

    @classmethod
    def verify(
        cls, artifact: Artifact, *, public_keys: Sequence[str], previous_link: Facts | None
    ) -> list[str]:
        """A voucher is neither signed nor chained: its sums and its QR data are rechecked."""
        try:
            request = xml.parse(artifact.content)
            names = (*_CHECKED_FACTS, *_PARTS_OF_TOTAL)
            values = {name: Decimal(xml.text(request, name)) for name in names}
        except (ValueError, ArithmeticError):
            return [Message("The stored request cannot be read.")]
        faults: list[str] = [
            Message("%(name)s differs from what the QR code shows.", name=name)
            for name, fact in _CHECKED_FACTS.items()
            if values[name] != Decimal(artifact.facts[fact])
        ]
        if values["ImpTotal"] != sum(values[name] for name in _PARTS_OF_TOTAL):
            faults.append(Message("ImpTotal is not the sum of its parts."))
        return faults
