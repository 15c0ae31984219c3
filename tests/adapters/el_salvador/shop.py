"""A shop that issues straight through the adapter, with no database and no engine."""

from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count
from uuid import uuid4

from adapters.document import Address, Charge, Document, Kind, Line, Original, Party
from adapters.el_salvador.codes import ZONE
from adapters.el_salvador.profile import PROFILE
from adapters.el_salvador.regime import ElSalvador
from adapters.el_salvador.signing import payload_of
from adapters.el_salvador.taxes import IVA
from adapters.records import Order, Outcome, Record, State
from adapters.wire import Wire
from tests.support.sandbox import make_site

SAMPLE = PROFILE.samples["el_salvador"]
BUSINESS = SAMPLE.business_client
LARGE_BUSINESS = replace(BUSINESS, taxpayer_type="large")
IMPORTER = Party(
    legal_name="Importadora de Ejemplo",
    tax_id="GT-123456",
    tax_id_type="other",
    address=Address(street="Zona 1", city="Guatemala", country="GT"),
    country_config={"activity_description": "Venta de café"},
)
CARPENTER = Party(
    legal_name="Persona de Ejemplo",
    tax_id="012345678",
    tax_id_type="dui",
    person_type="natural",
    address=Address(street="Cantón 3", city="Suchitoto", country="SV"),
)
CUSTOMS = {"customs_office": "02", "incoterms": "FOB"}


def item(price="2.50", quantity="1", discount="0", taxes=(IVA,), **fields):
    charges = () if fields.get("exemption") else tuple(map(Charge, taxes))
    return Line(
        **{"number": 1, "description": "Espresso", **fields},
        quantity=Decimal(quantity),
        unit_price=Decimal(price),
        discount=Decimal(discount),
        charges=charges,
    )


def written(record):
    return payload_of(record.built)


def amounts(block, names):
    return " ".join(str(block[name]) for name in names.split())


class Shop:
    def __init__(self, sandbox, issuer=SAMPLE.issuer, **overrides):
        self.site = make_site(sandbox, ElSalvador, issuer, **overrides)
        self.regime = ElSalvador(self.site)
        self.numbers = count(1)

    def draft(self, *lines, **fields):
        usual = {"issued_at": datetime.now(ZONE), "issuer": self.site.issuer, "currency": "USD"}
        numbered = tuple(replace(line, number=n) for n, line in enumerate(lines or [item()], 1))
        return Document(id=str(uuid4()), lines=numbered, **{**usual, **fields})

    def prepare(self, *lines, **fields):
        return self.regime.prepare(self.draft(*lines, **fields))

    def build(self, *lines, **fields):
        document = self.prepare(*lines, invoice_number="INV-1", **fields)
        route, now = self.regime.route(document), datetime.now(UTC)
        number = (route.printed_number or next(self.numbers)) if route.series else None
        return Record(
            id=document.id,
            environment=self.site.environment,
            document_type=document.document_type,
            series=route.series,
            number=number,
            artifact=self.regime.build(Order(document=document, now=now, number=number)),
            built_at=now,
            contingency=document.contingency,
            load_document=lambda: document,
            render_pdf=bytes,
        )

    def send(self, record):
        return self.regime.send([record], Wire()).verdicts[record.id]

    def ask(self, record):
        return self.regime.ask([record], Wire()).verdicts[record.id]

    def seal(self, *lines, **fields):
        record = self.build(*lines, **fields)
        verdict = self.send(record)
        assert verdict.outcome == Outcome.ACCEPTED, verdict.remarks
        return replace(
            record, state=State.ACCEPTED, reference=verdict.reference, details=verdict.details
        )


def adjusting(record, *earlier_credits, **fields):
    """The fields of a credit note on a record."""
    sale = record.load_document()
    credited = tuple(line for each in earlier_credits for line in each.load_document().lines)
    return {
        "kind": Kind.CREDIT_NOTE,
        "original": Original(document=sale, record=record, credited=credited),
        "buyer": sale.buyer,
        "prices_include_tax": sale.prices_include_tax,
        **fields,
    }


def voiding(record, **fields):
    return adjusting(record, voids=True, reason="Venta rescindida", **fields)
