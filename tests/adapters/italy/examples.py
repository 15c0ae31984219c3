"""Italian documents for tests that need no database."""

from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count
from zoneinfo import ZoneInfo

from adapters import xml
from adapters.document import Address, Charge, Document, Kind, Line, Original, Party, Tax, TaxKind
from adapters.italy.profile import SAMPLE
from adapters.records import Order, Record

FIRM = SAMPLE.business_client
CONSUMER = Party(tax_id="SMPCSM80A01F205S")
PUBLIC_BODY = replace(FIRM, tax_id="80000000580", country_config={"recipient_code": "UFABCD"})
GERMAN_FIRM = Party(
    legal_name="Beispiel GmbH",
    tax_id="DE 123456788",
    address=Address(street="Musterstraße 1", city="Berlin", postal_code="10115", country="DE"),
)
TOURIST = Party(legal_name="山田 Example", address=Address(street="1-1", city="東京", country="JP"))
RITENUTA = Tax(code="RIT", name="Ritenuta", rate=Decimal("0.20"), kind=TaxKind.WITHHOLDING)

_numbers = count(1)


def line(price="10.00", quantity="1", rate="0.22", *, also=(), **fields):
    vat = [] if "exemption" in fields else [Tax(code=rate, name="IVA", rate=Decimal(rate))]
    return Line(
        number=1,
        quantity=Decimal(quantity),
        unit_price=Decimal(price),
        charges=tuple(Charge(tax) for tax in (*vat, *also)),
        **{"description": "Caffè", **fields},
    )


def document(*lines, **fields):
    usual = {
        "issued_at": datetime.now(ZoneInfo("Europe/Rome")),
        "issuer": SAMPLE.issuer,
        "buyer": FIRM,
        "currency": "EUR",
        "payment_method": "card",
    }
    numbered = tuple(replace(each, number=n) for n, each in enumerate(lines or [line()], 1))
    return Document(id="test", lines=numbered, **{**usual, **fields})


def issue(regime, unprepared):
    prepared, number, now = regime.prepare(unprepared), next(_numbers), datetime.now(UTC)
    assert regime.prepare(prepared) == prepared
    return Record(
        id=str(number),
        environment=regime.site.environment,
        document_type=prepared.document_type,
        artifact=regime.build(Order(document=prepared, now=now, number=number, serial=number)),
        built_at=now,
        load_document=lambda: prepared,
        render_pdf=bytes,
    )


def note_on(record, kind=Kind.CREDIT_NOTE):
    original = record.load_document()
    cited = Original(document=original, record=record)
    return replace(original, kind=kind, document_type="", original=cited, reason="Reso")


def values(record, path):
    return [each.text for each in xml.find_all(xml.parse(record.built.content), path)]
