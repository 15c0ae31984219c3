"""Every kind of document, against the official schemas and the simulated SdI's checks."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from adapters import xml
from adapters.document import Address, Kind, Tax, TaxKind
from adapters.errors import Invalid
from adapters.italy import files
from adapters.italy.profile import SAMPLE
from adapters.italy.regime import Italy
from adapters.money import cents
from adapters.wire import Wire
from sandbox.italy import checks, formats
from tests.adapters.italy.examples import (
    CONSUMER,
    FIRM,
    GERMAN_FIRM,
    PUBLIC_BODY,
    RITENUTA,
    TOURIST,
    document,
    issue,
    line,
    note_on,
    values,
)

SOLE_TRADER = replace(
    SAMPLE.issuer,
    taxpayer_type="RF19",
    country_config={
        "tax_code": "smpmra80a41f205q",
        "first_name": "Maria",
        "last_name": "D’Esempio",
        "iban": "it60 X054 2811 1010 0000 0123 456",
        "rea_office": "mi",
        "rea_number": "123456",
        "share_capital": "10000",
    },
)
DOLLARS = {"currency": "USD", "exchange_rate": Decimal("0.9")}

# By name: what to build, and the values expected in it.
CASES = {
    "firm": (lambda: document(), {"TipoDocumento": ["TD01"], "ImportoTotaleDocumento": ["12.20"]}),
    "half a cent": (lambda: document(line("814.65", "1.3")), {"PrezzoTotale": ["1059.05"]}),
    "typography": (
        lambda: document(line(description="“Caffe\u0300” — 5 €\n<b>", unit="unità", sku="№1")),
        {"Descrizione": ['"Caffè" - 5 EUR <b>'], "UnitaMisura": ["unita"]},
    ),
    "long texts": (
        lambda: document(line(description="€" * 900), notes="nota " * 60),
        {"Descrizione": [("EUR" * 334)[:1000]]},
    ),
    "unreachable shelf price": (
        lambda: document(line("5.00", rate="0.10"), prices_include_tax=True),
        {"Imposta": ["0.46"], "Arrotondamento": ["-0.01"], "ImportoTotaleDocumento": ["5.00"]},
    ),
    "discount per unit": (
        lambda: document(line(quantity="3", discount=Decimal("1.00")), line(rate="0.04")),
        {"ScontoMaggiorazione/Importo": ["0.33333333"], "ImponibileImporto": ["29.00", "10.00"]},
    ),
    "consumer with no address": (
        lambda: document(line("12.20"), buyer=CONSUMER, prices_include_tax=True),
        {"TipoDocumento": ["TD07"], "Importo": ["12.20"], "CodiceDestinatario": ["0000000"]},
    ),
    "simplified with stamp duty": (
        lambda: document(line("80", exemption="exempt"), document_type="TD07"),
        {"BolloVirtuale": ["SI"], "Natura": ["N4"]},
    ),
    "at the stamp duty limit": (
        lambda: document(line("77.47", exemption="exempt"), line("500", exemption="n3.1")),
        {"BolloVirtuale": [], "DatiRiepilogo/Natura": ["N4", "N3.1"]},
    ),
    "pec": (
        lambda: document(buyer=replace(FIRM, country_config={"pec": "a@pec.example.com"})),
        {"PECDestinatario": ["a@pec.example.com"], "CodiceDestinatario": ["0000000"]},
    ),
    "public body": (
        lambda: document(buyer=PUBLIC_BODY, country_data={"cig": "Z001234567"}),
        {
            "FormatoTrasmissione": ["FPA12"],
            "CodiceFiscale": ["80000000580"],
            "EsigibilitaIVA": ["S"],
            "ImportoPagamento": ["10.00"],
            "CodiceCIG": ["Z001234567"],
        },
    ),
    "firm in the EU": (
        lambda: document(
            line(exemption="export"),
            line(exemption="reverse_charge", kind="service"),
            buyer=GERMAN_FIRM,
        ),
        {
            "CodiceDestinatario": ["XXXXXXX"],
            "CessionarioCommittente/DatiAnagrafici/IdFiscaleIVA/IdCodice": ["123456788"],
            "CAP": ["20121", "00000"],
            "DatiRiepilogo/Natura": ["N3.2", "N2.1"],
        },
    ),
    "tourist paying in dollars": (
        lambda: document(line("100"), buyer=TOURIST, **DOLLARS),
        {"Divisa": ["EUR"], "Imposta": ["19.80"], "IdPaese": ["IT", "IT", "JP"]},
    ),
    "flat-rate professional": (
        lambda: document(
            line("900", rate="0"),
            issuer=SOLE_TRADER,
            payment_method="",
            due_date=date(2030, 1, 31),
        ),
        {
            "DatiRiepilogo/Natura": ["N2.2"],
            "ImportoBollo": ["2.00"],
            "Cognome": ["D'Esempio"],
            "IdTrasmittente/IdCodice": ["SMPMRA80A41F205Q"],
            "IBAN": ["IT60X0542811101000000123456"],
        },
    ),
    "flat rate lifts the simplified limit": (
        lambda: document(line("900", rate="0"), issuer=SOLE_TRADER, buyer=CONSUMER),
        {"TipoDocumento": ["TD07"]},
    ),
    "fee with a withholding": (
        lambda: document(line("1000", also=[RITENUTA]), document_type="TD06", buyer=PUBLIC_BODY),
        {"ImportoRitenuta": ["200.00"], "ImportoPagamento": ["1020.00"], "EsigibilitaIVA": ["I"]},
    ),
    "after a receipt": (
        lambda: document(country_data={"receipt_number": "0001-0002", "rt_serial": "99XYZ000001"}),
        {"RiferimentoTesto": ["99XYZ000001 0001-0002"]},
    ),
}


@cache
def schema(reference, file_format):
    name = "Schema_VFSM10_v1.0.2.xsd" if file_format == "FSM10" else "Schema_VFPR12_v1.2.3.xsd"
    return etree.XMLSchema(file=str(reference / "italy" / "xsd" / name))


def with_notes(italy, invoice):
    return [invoice, *(issue(italy, note_on(invoice, kind)) for kind in Kind if kind != Kind.SALE)]


def test_each_case_and_its_notes_pass_the_official_schema(italy, reference):
    types = set()
    for make, _ in CASES.values():
        for record in with_notes(italy, issue(italy, make())):
            schema(reference, record.built.facts["format"]).assertValid(
                xml.parse(record.built.content)
            )
            types.add(record.document_type)
    assert types == {"TD01", "TD04", "TD05", "TD06", "TD07", "TD08", "TD09"}


def test_each_case_says_what_it_should_and_the_sdi_accepts_it(italy, sandbox):
    for name, (make, expected) in CASES.items():
        record = issue(italy, make())
        assert {path: values(record, path) for path in expected} == expected, name
        assert Italy.layout(record.load_document(), record).title
        italy.send(with_notes(italy, record), Wire())
    held = sandbox.documents("sdi")
    assert [each["key"] for each in held if each["state"] != "accepted"] == []
    assert len(held) == 3 * len(CASES)


def test_any_basket_passes_the_sdis_arithmetic_and_keeps_its_total(italy):
    def discounted(price, quantity, rate, share, description):
        discount = cents(cents(price * quantity) * share / 100)
        return line(price, quantity, rate, discount=discount, description=description)

    lines = st.builds(
        discounted,
        st.decimals("0", "9999", places=4),
        st.decimals("0.001", "5000", places=3),
        st.sampled_from(["0.22", "0.10", "0.05", "0.04"]),
        st.sampled_from([0, 0, 7, 50, 100]),
        st.text(max_size=30),
    )

    @given(st.lists(lines, min_size=1, max_size=8), st.booleans(), st.sampled_from([{}, DOLLARS]))
    def check(basket, inclusive, money):
        record = issue(italy, document(*basket, prices_include_tax=inclusive, **money))
        root = xml.parse(record.built.content)
        assert formats.format_errors(root, None) == []
        assert list(checks.content_errors(root, date.max, {"unknown_recipients": []})) == []
        parts = ("ImponibileImporto", "Imposta", "Arrotondamento")
        added = sum(Decimal(value) for path in parts for value in values(record, path))
        assert [str(added)] == values(record, "ImportoTotaleDocumento")
        if inclusive and not money:
            assert added == sum(cents(e.quantity * e.unit_price) - e.discount for e in basket)

    check()


def test_what_the_sdi_would_reject_is_refused_with_its_field(italy):
    def abroad_code():
        return replace(FIRM, country_config={"recipient_code": "XXXXXXX"})

    excise = Tax(code="X", name="Accisa", rate=Decimal("0.05"), kind=TaxKind.OTHER)
    tomorrow = document().issued_at + timedelta(days=1)
    early_note = replace(note_on(issue(italy, document())), issued_at=tomorrow - timedelta(days=3))
    refusals = [
        (document(buyer=None), "customer.tax_id"),
        (document(buyer=replace(FIRM, tax_id="01234567890")), "customer.tax_id"),
        (document(buyer=replace(FIRM, tax_id="SMPCSM80A01F205A")), "customer.tax_id"),
        (document(buyer=SAMPLE.issuer), "customer.tax_id"),
        (document(buyer=abroad_code()), "customer.country_config.recipient_code"),
        (document(line("400"), buyer=replace(FIRM, address=Address())), "customer.address.street"),
        (document(line("400"), document_type="TD07"), "document_type"),
        (document(line(exemption="N6.3"), document_type="TD07"), "document_type"),
        (document(document_type="TD04"), "document_type"),
        (document(document_type="RT"), "country_data.receipt_number"),
        (document(line(), line(rate="0")), "items[1].tax_exemption"),
        (document(line(exemption="N3")), "items[0].tax_exemption"),
        (document(line(rate="0.0022")), "items[0].tax_rate"),
        (document(line(rate="0.22001")), "items[0].tax_rate"),
        (document(line(also=[excise])), "items[0].tax_rate"),
        (document(issuer=SOLE_TRADER), "items[0].tax_rate"),
        (document(line("0.001", "90000000"), prices_include_tax=True), "items[0].quantity"),
        (document(line("90000000000")), "items"),
        (document(currency="USD"), "exchange_rate"),
        (document(issued_at=tomorrow), "timestamp"),
        (early_note, "timestamp"),
    ]
    for refused, field in refusals:
        with pytest.raises(Invalid) as error:
            italy.prepare(refused)
        assert error.value.problems[0].field == field


def test_a_signature_is_made_where_required_or_asked_for(italy):
    def variant(credentials, **config):
        issuer = replace(italy.site.issuer, country_config=config)
        return Italy(replace(italy.site, issuer=issuer, credentials=credentials))

    own, to_public_body = italy.site.credentials, document(buyer=PUBLIC_BODY)
    assert not issue(italy, document()).built.signature
    assert issue(variant(own, sign_all=True), document()).built.signature
    assert not issue(variant({}, channel="by_hand"), to_public_body).built.signature
    with pytest.raises(Invalid, match="'signing' certificate"):
        variant({}).prepare(to_public_body)

    signed = issue(italy, to_public_body).built
    changed = replace(signed, content=signed.content.replace(b"12.20", b"13.20"))
    keys = {"public_keys": [own["signing"].public_pem], "previous_link": None}
    assert Italy.verify(signed, **keys) == []
    assert "does not verify" in Italy.verify(changed, **keys)[0]


@given(st.integers(1, 35_000_000))
def test_file_names_follow_the_serial_in_five_characters(serial):
    assert len(files.progressive(serial)) == 5
    assert files.progressive(serial - 1) < files.progressive(serial)
