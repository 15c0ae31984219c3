"""Argentine documents and records for tests that need no database."""

from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from uuid import uuid4

from adapters import xml
from adapters.argentina import dates
from adapters.argentina.profile import PROFILE, SANDBOX_CONFIG
from adapters.argentina.regime import Argentina
from adapters.document import Charge, Document, Kind, Line, Original, Party, Tax, TaxKind
from adapters.records import Order, Outcome, Record, State
from adapters.site import Environment
from adapters.wire import Wire

SAMPLE = PROFILE.samples["argentina"]
ISSUER = replace(SAMPLE.issuer, country_config=SANDBOX_CONFIG)
BUSINESS = SAMPLE.business_client
PERSON = Party(legal_name="Persona de Ejemplo", tax_id="11.111.111")
MONOTRIBUTISTA = Party(
    legal_name="Taller de Ejemplo", tax_id="20111111112", taxpayer_type="monotributo"
)
GROSS_INCOME = Tax(
    code="IIBB",
    name="Percepción IIBB",
    rate=Decimal("0.03"),
    kind=TaxKind.PERCEPTION,
    authority_code="7",
)
EXCISE = Tax(
    code="II", name="Internos", rate=Decimal("0.08"), kind=TaxKind.OTHER, authority_code="4"
)


def issuer(taxpayer_type="responsable_inscripto", **config):
    return replace(ISSUER, taxpayer_type=taxpayer_type, country_config={**SANDBOX_CONFIG, **config})


def line(price="100", rate="0.21", *others, quantity="1", **fields):
    vat = [Tax(code=f"IVA{rate}", name="IVA", rate=Decimal(rate))] if rate else []
    return Line(
        number=0,
        description="Yerba",
        quantity=Decimal(quantity),
        unit_price=Decimal(price),
        charges=tuple(Charge(tax) for tax in (*vat, *others)),
        **fields,
    )


def sale(*lines, **fields):
    usual = {"issued_at": datetime.now(dates.ZONE), "issuer": ISSUER, "currency": "ARS"}
    numbered = tuple(replace(each, number=n) for n, each in enumerate(lines or [line()], 1))
    return Document(id=str(uuid4()), lines=numbered, **{**usual, **fields})


def note_on(record, *lines, kind=Kind.CREDIT_NOTE, **fields):
    original = record.load_document()
    inherited = {name: getattr(original, name) for name in ("issuer", "buyer", "currency")}
    cited = Original(document=original, record=record)
    return sale(*lines or [line("10")], kind=kind, original=cited, **inherited, **fields)


def built(regime, document, number=1, earlier=None):
    document, now = regime.prepare(document), datetime.now(UTC)
    return Record(
        id=document.id,
        environment=Environment.SANDBOX,
        document_type=document.document_type,
        series=regime.route(document).series,
        number=number,
        artifact=regime.build(Order(document=document, now=now, number=number, earlier=earlier)),
        built_at=now,
        load_document=lambda: document,
        render_pdf=bytes,
    )


def sent(regime, record):
    return regime.send([record], Wire()).verdicts[record.id]


def asked(regime, record):
    return regime.ask([record], Wire()).verdicts[record.id]


def authorized(regime, document):
    series = regime.route(regime.prepare(document)).series
    record = built(regime, document, regime.last_number(series, Wire()) + 1)
    verdict = sent(regime, record)
    assert verdict.outcome == Outcome.ACCEPTED, verdict
    proof = {"reference": verdict.reference, "details": verdict.details}
    return replace(record, state=State.ACCEPTED, **proof)


def values(record, *paths):
    """The texts of the stored request at each path, with a space between repeated ones."""
    request = xml.parse(record.built.content)
    return [" ".join(each.text for each in xml.find_all(request, path)) for path in paths]


def with_site(regime, **changes):
    return Argentina(replace(regime.site, **changes))
