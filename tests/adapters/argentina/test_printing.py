from base64 import b64decode
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest

from adapters import exact_json
from adapters.argentina import legends, printing
from adapters.argentina.dates import ZONE
from adapters.argentina.regime import Argentina
from adapters.document import Party
from adapters.records import State
from tests.adapters.argentina.vouchers import (
    BUSINESS,
    EXCISE,
    GROSS_INCOME,
    MONOTRIBUTISTA,
    authorized,
    built,
    issuer,
    line,
    sale,
)

OFFICIAL_VECTOR = (
    "eyJ2ZXIiOjEsImZlY2hhIjoiMjAyMC0xMC0xMyIsImN1aXQiOjMwMDAwMDAwMDA3LCJwdG9WdGEiOjEwLCJ0aXBvQ21w"
    "IjoxLCJucm9DbXAiOjk0LCJpbXBvcnRlIjoxMjEwMCwibW9uZWRhIjoiRE9MIiwiY3R6Ijo2NSwidGlwb0RvY1JlYyI6"
    "ODAsIm5yb0RvY1JlYyI6MjAwMDAwMDAwMDEsInRpcG9Db2RBdXQiOiJFIiwiY29kQXV0Ijo3MDQxNzA1NDM2NzQ3Nn0="
)


def test_the_official_qr_vector_reproduces_from_a_sale(regime, travel):
    travel(datetime(2020, 10, 13, 12, tzinfo=ZONE))
    document = sale(
        line("10000"),
        issuer=replace(issuer(point_of_sale=10), tax_id="30000000007"),
        buyer=Party(tax_id="20000000001", taxpayer_type="responsable_inscripto"),
        currency="USD",
        exchange_rate=Decimal("65.00"),
    )
    record = replace(built(regime, document, 94), state=State.ACCEPTED, reference="70417054367476")

    assert Argentina.receipt(record).qr == f"https://www.arca.gob.ar/fe/qr/?p={OFFICIAL_VECTOR}"


def test_the_qr_of_an_anonymous_sale_names_no_buyer(regime):
    record = authorized(regime, sale())

    data = exact_json.loads(b64decode(Argentina.receipt(record).qr.partition("?p=")[2]))
    assert "tipoDocRec" not in data
    assert (data["importe"], data["codAut"]) == (121, int(record.reference))


def test_nothing_passes_for_an_invoice_before_its_cae(regime):
    record = built(regime, sale())
    layout = Argentina.layout(record.load_document(), record)

    assert Argentina.receipt(record) is None
    assert layout.legends[0] == printing.NOT_AUTHORIZED
    assert "00001-00000001" not in str(layout)


def test_class_b_shows_the_taxes_that_its_prices_contain(regime):
    record = authorized(regime, sale(line("10000", "0.21", EXCISE, GROSS_INCOME)))
    layout = Argentina.layout(record.load_document(), record)

    assert layout.legends == (
        "A CONSUMIDOR FINAL",
        "Régimen de Transparencia Fiscal al Consumidor (Ley 27.743)",
        "IVA Contenido: $ 2.100,00",
        "Otros Impuestos Nacionales Indirectos: $ 800,00",
    )
    assert Argentina.receipt(record).footer_text == "\n".join(layout.legends)
    assert (layout.letter, layout.subtitle, layout.show_tax) == ("B", "Cód. 006", False)
    assert ("CAE N°", record.reference) in layout.identification


@pytest.mark.parametrize(
    ("buyer", "config", "expected"),
    [
        (BUSINESS, {}, ()),
        (MONOTRIBUTISTA, {}, (legends.TO_MONOTRIBUTO,)),
        (BUSINESS, {"class_a": "withholding"}, ("OPERACIÓN SUJETA A RETENCIÓN",)),
        (
            BUSINESS,
            {"class_a": "cbu", "legends": "Una | Otra"},
            (legends.PAID_TO_CBU, "Una", "Otra"),
        ),
    ],
)
def test_the_legends_of_class_a(regime, buyer, config, expected):
    record = authorized(regime, sale(buyer=buyer, issuer=issuer(**config)))
    layout = Argentina.layout(record.load_document(), record)

    assert (layout.letter, layout.legends) == ("A", expected)
