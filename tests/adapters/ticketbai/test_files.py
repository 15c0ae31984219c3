from dataclasses import replace
from decimal import Decimal
from urllib.parse import parse_qs, urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters import xml
from adapters.errors import Invalid
from adapters.records import State
from adapters.site import Environment, Operator
from adapters.spain.numbering import InvoiceId
from adapters.ticketbai import identifier, invoice
from adapters.ticketbai.endpoints import PROVINCES as AUTHORITIES
from sandbox.spain.grammar import official_schema
from sandbox.ticketbai.validation import invoice_findings
from tests.adapters.spain.tools import (
    PROVINCES,
    Shop,
    buyer,
    codes,
    every_kind,
    line,
    texts,
    values,
    xmlsec_accepts,
)

SCHEMAS = {
    "TicketBai": "ticketBaiV1-2-2",
    "AnulaTicketBai": "Anula_ticketBaiV1-2-2",
    "SubsanacionModificacionTicketBAI": "zuzendualta_ticketbaiv1-2-2",
    "SubsanacionAnulacionTicketBAI": "zuzenduanula_ticketbaiv1-2-2",
}


@pytest.fixture
def shop(sandbox):
    return Shop(sandbox, "gipuzkoa")


@pytest.mark.parametrize(
    ("text", "crc"),
    [
        ("123456789", "244"),
        ("TBAI-00000006Y-251019-btFpwP8dcLGAF-", "237"),
        ("TBAI-A01111111-041121-bQSGa6zcU9m+p-", "003"),
        (
            "https://batuz.eus/QRTBAI/?id=TBAI-00000006Y-251019-btFpwP8dcLGAF-237"
            "&s=T&nf=27174&i=4.70",
            "007",
        ),
        (
            "https://tbai.egoitza.gipuzkoa.eus/qr/?id=TBAI-44619360G-261020-EzyQEMtxw37Gm-161"
            "&s=TB-2020-F&nf=419&i=1542.75",
            "182",
        ),
    ],
)
def test_the_published_crcs_are_reproduced(text, crc):
    assert identifier.crc8(text) == crc


def test_a_plus_in_the_signature_is_encoded_before_the_qrs_crc_is_taken():
    tbai_id = identifier.identifier("A01111111", "04-11-2021", "bQSGa6zcU9m+pREST")
    own = InvoiceId("A/1", "7", "04-11-2021")
    assert tbai_id == "TBAI-A01111111-041121-bQSGa6zcU9m+p-003"
    assert identifier.qr_text(AUTHORITIES["araba"].qr_url, tbai_id, own, "12.10") == (
        "https://ticketbai.araba.eus/tbai/qrtbai/"
        "?id=TBAI-A01111111-041121-bQSGa6zcU9m%2Bp-003&s=A%2F1&nf=7&i=12.10&cr=152"
    )


def test_every_kind_of_file_passes_the_official_schemas(shop, reference):
    records, folder = every_kind(shop), reference / "ticketbai/xsd"
    records += [shop.correct(replace(each, state=State.REJECTED)) for each in records]
    roots = [xml.parse(each.built.content) for each in records]
    assert {xml.local_name(each) for each in roots} == SCHEMAS.keys()
    for root in roots:
        official_schema(folder / f"{SCHEMAS[xml.local_name(root)]}.xsd").assertValid(root)
    properties = xml.find(roots[0], "QualifyingProperties")
    official_schema(folder / "XAdES01903v132-201601.xsd").assertValid(properties)


@pytest.mark.parametrize("province", PROVINCES)
def test_xmlsec1_verifies_our_signatures(sandbox, province):
    shop, trusted = Shop(sandbox, province), sandbox.addresses["SANDBOX_CA_FILE"]
    sale = shop.issue(line(description="Café & <pintxo> \U0001f950"))
    assert xmlsec_accepts(sale.built.content, trusted)
    assert xmlsec_accepts(shop.void(sale).built.content, trusted)
    assert not xmlsec_accepts(sale.built.content.replace(b"121.00", b"112.00"), trusted)


def test_a_refund_turns_the_quantity_and_the_discount(shop):
    refund = shop.refund(shop.issue(line(discount="10")), line(discount="10"))
    assert values(refund, "IDDetalleFactura")[0][1:] == ["-1", "100.00", "-10.00", "-108.90"]
    assert parse_qs(urlsplit(refund.built.facts["qr"]).query)["i"] == ["-108.90"]


def test_any_basket_adds_up_as_the_authorities_check_it(shop):
    prices = st.decimals(0, 90, places=3).map(str)
    quantities = st.decimals(Decimal("0.001"), 3, places=3).map(str)
    rates = st.sampled_from(["0", "0.04", "0.10", "0.21"])
    baskets = st.lists(st.builds(line, prices, rates, quantity=quantities), min_size=1, max_size=8)
    retailer = buyer(country_config={"equivalence_surcharge": True})

    @given(baskets, st.booleans(), st.sampled_from([None, retailer]))
    def check(lines, with_tax, client):
        document = shop.prepare(*lines, prices_include_tax=with_tax, buyer=client)
        own = InvoiceId("T", "1", "01-01-2026")
        file = invoice.tag("T", invoice.subjects(document), invoice.body(document, own))
        assert list(invoice_findings(file, document.issued_at.date())) == []
        totals = (Decimal(each.text) for each in xml.find_all(file, "ImporteTotal"))
        assert sum(totals) == Decimal(xml.text(file, "ImporteTotalFactura"))

    check()


def test_an_annulment_is_no_link_and_series_share_one_chain(shop):
    first = shop.issue()
    shop.void(first)
    second = shop.issue(buyer=buyer())
    assert values(first, "EncadenamientoFacturaAnterior") == []
    assert values(second, "EncadenamientoFacturaAnterior") == [
        [*InvoiceId.of(first).facts.values(), first.built.signature[:100]]
    ]


def test_the_policy_is_the_operators_setting(shop):
    stale = "vSe1CH7eAFVkGN0X2Y7Nl9XGUoBnziDA5BGUSsyt8mg="
    settings = {**shop.site.operator.settings, "TICKETBAI_GIPUZKOA_POLICY_DIGEST": stale}
    shop.change(operator=Operator(settings))
    record = shop.issue()
    assert texts(record, "SigPolicyHash/DigestValue") == [stale]
    assert codes(shop.send(record)[0]) == ["008"]


def test_outside_the_sandbox_each_province_needs_its_licence(shop):
    producer = {"SPAIN_PRODUCER_NAME": "Programas SL", "SPAIN_PRODUCER_TAX_ID": "B00000018"}
    shop.change(environment=Environment.PRODUCTION, operator=Operator(producer))
    with pytest.raises(Invalid, match="FISCAL_TICKETBAI_GIPUZKOA_LICENCE"):
        shop.prepare()
    shop.change(operator=Operator({**producer, "TICKETBAI_GIPUZKOA_LICENCE": "TBAIGI1"}))
    assert values(shop.issue(), "Software") == [["TBAIGI1", "B00000018", "Fiscal", "1.0"]]
