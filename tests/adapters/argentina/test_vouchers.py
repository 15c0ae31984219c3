"""Every kind of voucher: what goes on the wire, and that the simulated ARCA authorizes it."""

from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from adapters import xml
from adapters.argentina import codes, dates
from adapters.argentina.client import Client
from adapters.argentina.regime import Argentina
from adapters.document import Address, Kind, Party
from adapters.records import Outcome
from adapters.wire import Wire
from tests.adapters.argentina.vouchers import (
    BUSINESS,
    EXCISE,
    GROSS_INCOME,
    MONOTRIBUTISTA,
    PERSON,
    asked,
    authorized,
    built,
    issuer,
    line,
    note_on,
    sale,
    sent,
    values,
)

AMOUNTS = ("ImpTotal", "ImpTotConc", "ImpNeto", "ImpOpEx", "ImpTrib", "ImpIVA")
TOURIST = Party(tax_id="AB123456", address=Address(country="UY"))
EXEMPT = replace(BUSINESS, taxpayer_type="exento")
SALES = {
    1: {"buyer": BUSINESS},
    6: {},
    11: {"issuer": issuer("monotributo")},
    51: {"buyer": BUSINESS, "issuer": issuer(class_a="withholding")},
    201: {"buyer": BUSINESS, "document_type": "FCE"},
    206: {"buyer": EXEMPT, "document_type": "FCE"},
    211: {"buyer": BUSINESS, "document_type": "FCE", "issuer": issuer("exento")},
}


@pytest.mark.parametrize("code", SALES)
def test_each_class_has_its_invoice_debit_note_and_credit_note(regime, code):
    invoice = authorized(regime, sale(line(), line("50", "0.105", kind="service"), **SALES[code]))
    debit = authorized(regime, note_on(invoice, kind=Kind.DEBIT_NOTE))
    credit = authorized(regime, note_on(invoice, line("10", kind="service")))

    assert [int(r.document_type) for r in (invoice, debit, credit)] == [code, code + 1, code + 2]
    cited = values(credit, *(f"CbteAsoc/{n}" for n in ("Tipo", "PtoVta", "Nro", "Cuit", "CbteFch")))
    assert cited == [str(code), "1", "1", "30111111118", "20261209"]
    assert asked(regime, credit).reference == credit.reference


@pytest.mark.parametrize(("invoice", "code"), [(1, 4), (6, 9), (11, 15), (51, 54)])
def test_each_class_has_a_receipt_that_its_notes_correct(regime, invoice, code):
    receipt = authorized(regime, sale(**SALES[invoice], document_type="recibo"))
    credit = authorized(regime, note_on(receipt))

    assert (receipt.document_type, credit.document_type) == (str(code), str(invoice + 2))
    assert regime.prepare(receipt.load_document()) == receipt.load_document()
    assert values(credit, "CbteAsoc/Tipo") == [str(code)]
    assert Argentina.layout(receipt.load_document(), receipt).title == "Recibo"


def test_every_request_passes_the_official_schema(regime, reference):
    wsdl = etree.parse(reference / "argentina/wsdl/wsfev1-production.wsdl")
    (definition,) = wsdl.iter("{http://www.w3.org/2001/XMLSchema}schema")
    schema = etree.XMLSchema(etree.fromstring(etree.tostring(definition)))
    exchanges = []
    wire = Wire(observe=exchanges.append)
    client = Client(regime.site, wire)
    grant = client.obtain_caea(dates.Fortnight.of(dates.today()))
    client.obtain_caea(dates.Fortnight.of(dates.today()))
    client.declare_unused(grant.code, 9002)
    client.official_rate("USD", dates.today())
    regime.probe(wire)
    caea = {"code": grant.code, "valid_from": "2026-12-01", "valid_until": "2026-12-15"}
    full = line("100", "0.21", GROSS_INCOME, kind="service")
    for fields in [*SALES.values(), {"contingency": {**caea, "point_of_sale": 9001}}]:
        invoice = built(regime, sale(full, currency="USD", exchange_rate=Decimal(1400), **fields))
        note = built(regime, note_on(invoice, exchange_rate=Decimal(1400)))
        for record in (invoice, note):
            regime.send([record], wire)
            regime.ask([record], wire)

    requests = [each for each in exchanges if each.operation != "loginCms"]
    assert len({each.operation for each in requests}) == 9
    for each in requests:
        schema.assertValid(xml.parse(each.request)[0][0])
        schema.assertValid(xml.parse(each.response)[-1][0])


def test_a_thousand_units_at_1_50_with_vat_included(regime):
    record = authorized(regime, sale(line("1.50", quantity="1000"), prices_include_tax=True))

    assert values(record, "ImpNeto", "ImpIVA", "ImpTotal") == ["1239.67", "260.33", "1500.00"]


def test_class_c_to_an_unidentified_buyer_sends_condition_5_and_no_vat(regime):
    document = sale(line(), line("5", None, exemption="exempt"), issuer=issuer("monotributo"))
    record = authorized(regime, document)

    assert values(record, "CondicionIVAReceptorId", "DocTipo", "DocNro") == ["5", "99", "0"]
    assert values(record, *AMOUNTS) == ["105.00", "0.00", "105.00", "0.00", "0.00", "0.00"]
    assert b"<Iva>" not in record.built.content


def test_the_six_amounts_with_vat_per_rate_and_tributes(regime):
    lines = [
        line("100", "0.21", GROSS_INCOME),
        line("200", "0.105", EXCISE),
        line("300", "0.21", GROSS_INCOME),
        line("7", "0"),
        line("40", None, exemption="exempt"),
        line("50", None, exemption="not_subject"),
    ]
    record = authorized(regime, sale(*lines, buyer=BUSINESS))

    assert values(record, *AMOUNTS) == ["830.00", "50.00", "607.00", "40.00", "28.00", "105.00"]
    assert values(record, "AlicIva/Id", "AlicIva/Importe") == ["5 4 3", "84.00 21.00 0.00"]
    assert values(record, "Tributo/Id", "Tributo/Alic") == ["7 4", "3.00 8.00"]


def test_vat_too_small_to_show_is_reported_at_zero_percent(regime):
    assert values(authorized(regime, sale(line("0.02"))), "AlicIva/Id") == ["3"]


@pytest.mark.parametrize(
    ("buyer", "expected"),
    [
        (PERSON, ["6", "96", "11111111", "5"]),
        (TOURIST, ["6", "91", "123456", "5"]),
        (MONOTRIBUTISTA, ["1", "80", "20111111112", "6"]),
        (EXEMPT, ["6", "80", "30000000007", "4"]),
        (Party(tax_id="30-00000000-7"), ["1", "80", "30000000007", "1"]),
        (Party(legal_name="Sin documento"), ["6", "99", "0", "5"]),
    ],
)
def test_the_buyer_decides_the_letter(regime, buyer, expected):
    record = authorized(regime, sale(buyer=buyer))

    assert values(record, "CbteTipo", "DocTipo", "DocNro", "CondicionIVAReceptorId") == expected


def test_goods_send_no_dates_and_services_three(regime):
    fields = ("Concepto", "FchServDesde", "FchServHasta", "FchVtoPago")
    period = {"service_from": "2026-11-01", "service_to": "2026-11-30"}
    due = date(2026, 12, 31)
    goods = authorized(regime, sale(due_date=due))
    service = authorized(regime, sale(line(kind="service"), due_date=due, country_data=period))

    assert values(goods, *fields) == ["1", "", "", ""]
    assert values(service, *fields) == ["2", "20261101", "20261130", "20261231"]


def test_a_late_evening_sale_keeps_its_argentine_day(regime, travel):
    travel(datetime(2027, 1, 1, 2, tzinfo=UTC))

    assert values(authorized(regime, sale()), "CbteFch") == ["20261231"]


def test_paying_in_the_foreign_currency_needs_the_official_rate(regime):
    official = Client(regime.site, Wire()).official_rate("USD", date(2026, 12, 7))
    in_dollars = sale(currency="USD", exchange_rate=Decimal("1400.25"))
    paid_so = replace(in_dollars, country_data={"paid_in_currency": True})

    assert sent(regime, built(regime, paid_so)).remarks[0].code == "10038"
    fields = ("MonId", "MonCotiz", "CanMisMonExt")
    assert values(authorized(regime, in_dollars), *fields) == ["DOL", "1400.25", "N"]
    at_official = authorized(regime, replace(paid_so, exchange_rate=official))
    assert values(at_official, *fields) == ["DOL", str(official), "S"]


def test_a_small_firm_bills_a_large_one_with_an_fce_from_the_limit(regime):
    parties = {
        "issuer": issuer(mipyme=True, cbu_alias="mi.alias"),
        "buyer": replace(BUSINESS, country_config={"receives_fce": True}),
    }
    below = authorized(regime, sale(line("5549861.99", "0"), **parties))
    at_limit = authorized(regime, sale(line("5549862", "0"), **parties))

    assert (below.document_type, at_limit.document_type) == ("1", "201")
    assert values(at_limit, "Opcional/Id", "FchVtoPago") == ["2101 2102 27", "20261209"]


def test_an_fce_is_annulled_only_once_its_buyer_has_rejected_it(regime, sandbox):
    invoice = authorized(regime, sale(**SALES[201]))
    annulment = built(regime, note_on(invoice, line(), country_data={"buyer_rejected": True}))

    assert sent(regime, annulment).remarks[0].code == "10154"
    sandbox.control("POST", f"arca/documents/{invoice.built.fiscal_id}/buyer-rejection")
    assert sent(regime, annulment).outcome == Outcome.ACCEPTED


_LINES = st.builds(
    line,
    st.decimals("0", "9999", places=4),
    st.sampled_from([str(rate) for rate in codes.VAT_IDS]),
    quantity=st.decimals("0.001", "20", places=3),
)


@given(lines=st.lists(_LINES, min_size=1, max_size=12), with_tax=st.booleans())
def test_any_basket_adds_up_for_arca(regime, lines, with_tax):
    record = authorized(regime, sale(*lines, prices_include_tax=with_tax, buyer=PERSON))

    document = record.load_document()
    assert Decimal(*values(record, "ImpTotal")) == document.total
    assert regime.prepare(document) == document
    assert Argentina.verify(record.built, public_keys=[], previous_link=None) == []


def test_verify_notices_a_changed_total(regime):
    artifact = built(regime, sale()).built
    changed = replace(artifact, content=artifact.content.replace(b"121.00", b"120.00"))

    assert len(Argentina.verify(changed, public_keys=[], previous_link=None)) == 2
