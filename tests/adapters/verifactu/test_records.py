from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from adapters import xml
from adapters.errors import Invalid
from adapters.records import Outcome, State
from adapters.site import Environment, Operator
from adapters.verifactu import documents, endpoints, huella
from adapters.verifactu.documents import tag
from adapters.wire import Wire
from sandbox.spain.grammar import official_schema
from tests.adapters.spain.tools import Shop, buyer, codes, every_kind, line, texts, values

VECTORS = (
    "3C464DAF61ACB827C65FDA19F352A4E3BDC2C640E9E9FC4CC058073F38F12F60",
    "F7B94CFD8924EDFF273501B01EE5153E4CE8F259766F88CF6ACB8935802A2B97",
    "177547C0D57AC74748561D054A9CEC14B4C4EA23D1BEFD6F2E69E3A388F90C68",
)


@pytest.fixture
def shop(sandbox):
    return Shop(sandbox, "verifactu")


def test_aeats_three_hashes_are_reproduced_as_one_chain():
    totals = [tag("TipoFactura", "F1"), tag("CuotaTotal", "12.35"), tag("ImporteTotal", "123.45")]
    hashes = [""]
    for name, fields, number, second in (
        ("RegistroAlta", huella.ID_FIELDS, "12345678/G33", 30),
        ("RegistroAlta", huella.ID_FIELDS, "12345679/G34", 35),
        ("RegistroAnulacion", huella.ANNULLED_ID_FIELDS, "12345679/G34", 40),
    ):
        record = tag(
            name,
            tag("IDFactura", map(tag, fields, ("89890001K", number, "01-01-2024"))),
            totals,
            tag("Encadenamiento", tag("RegistroAnterior", tag("Huella", hashes[-1]))),
            tag("FechaHoraHusoGenRegistro", f"2024-01-01T19:20:{second}+01:00"),
        )
        hashes.append(huella.link_of(record)["Huella"])
    assert tuple(hashes[1:]) == VECTORS


def test_aeats_example_of_a_qr_is_reproduced():
    base = "https://prewww2.aeat.es/wlpl/TIKE-CONT/ValidarQR"
    made = documents.qr_text(base, "89890001K", "12345678&G33", "01-01-2024", "241.4")
    assert made == f"{base}?nif=89890001K&numserie=12345678%26G33&fecha=01-01-2024&importe=241.4"


def test_every_request_and_the_sandboxs_replies_pass_the_official_schemas(shop, reference):
    records, calls = every_kind(shop), []
    records.append(shop.correct(replace(records[0], state=State.ACCEPTED)))
    wire = Wire(observe=calls.append)
    shop.regime.send(records, wire)
    shop.regime.ask(records, wire)
    bodies = [body for each in calls for body in (each.request, each.response)]
    names = ("SuministroLR", "RespuestaSuministro", "ConsultaLR", "RespuestaConsultaLR")
    for name, body in zip(names, bodies, strict=True):
        schema = official_schema(reference / f"verifactu/xsd/{name}.xsd")
        schema.assertValid(xml.parse(body).find("{*}Body/*"))
    assert len(xml.find_all(xml.parse(bodies[0]), "RegistroFactura")) == len(records)


def test_a_replacement_of_two_rates_has_one_importe_rectificacion(shop):
    original = shop.issue(line("100", "0.21"), line("50", "0.10"), buyer=buyer())
    replacement = shop.issue(line("90"), original=original)
    assert texts(replacement, "TipoRectificativa") == ["S"]
    assert values(replacement, "ImporteRectificacion") == [["150.00", "26.00"]]


def test_a_refund_is_a_negative_difference_that_cites_the_original(shop):
    original = shop.issue()
    refund = shop.refund(original, line("10"))
    assert texts(refund, "TipoRectificativa") + texts(refund, "ImporteTotal") == ["I", "-12.10"]
    assert texts(refund, "IDFacturaRectificada/NumSerieFactura") == [original.built.legal_number]
    assert refund.built.facts["qr"].endswith("&importe=-12.10")


def test_each_treatment_has_its_row(shop):
    retailer = buyer(country_config={"equivalence_surcharge": True})
    exempt = [line(exemption=e) for e in ("exempt", "not_subject", "reverse_charge", "export")]
    assert values(shop.issue(line(), *exempt, buyer=retailer), "DetalleDesglose") == [
        ["01", "01", "S1", "21.00", "100.00", "21.00", "5.20", "5.20"],
        ["01", "01", "E1", "100.00"],
        ["01", "01", "N1", "100.00"],
        ["01", "01", "S2", "0.00", "100.00", "0.00"],
        ["01", "02", "E2", "100.00"],
    ]


def test_canarias_charges_igic_by_its_own_clock(sandbox, travel):
    travel(datetime(2026, 12, 31, 23, 30, tzinfo=UTC))
    shop = Shop(sandbox, "verifactu", postal_code="35001")
    record = shop.issue(line(rate="0.07"), line(exemption="E7"))
    assert values(record, "DetalleDesglose")[0] == ["03", "01", "S1", "7.00", "100.00", "7.00"]
    assert texts(record, "FechaHoraHusoGenRegistro")[0].endswith("+00:00")
    assert texts(record, "FechaExpedicionFactura") == ["31-12-2026"]
    assert [(each.outcome, codes(each)) for each in shop.send(record)] == [(Outcome.ACCEPTED, [])]


def test_a_foreign_currency_is_reported_in_euros(shop):
    record = shop.issue(currency="USD", exchange_rate=Decimal("0.9"))
    assert texts(record, "ImporteTotal") == ["108.90"]


def test_outside_the_sandbox_the_operator_must_name_the_producer(shop):
    shop.change(environment=Environment.PRODUCTION)
    with pytest.raises(Invalid, match="FISCAL_SPAIN_PRODUCER_NAME"):
        shop.prepare()
    producer = {"SPAIN_PRODUCER_NAME": "Programas SL", "SPAIN_PRODUCER_TAX_ID": "B00000018"}
    shop.change(operator=Operator(producer))
    assert shop.issue().built.facts["qr"].startswith("https://www2.agenciatributaria.gob.es/")


@pytest.mark.parametrize(
    ("subject", "host"),
    [
        ("CN=Sello,2.5.4.97=VATES-B00000026", "prewww10.aeat.es"),
        ("CN=Ana,2.5.4.42=Ana,2.5.4.97=VATES-B00000026", "prewww1.aeat.es"),
    ],
)
def test_a_seal_has_a_host_of_its_own(shop, subject, host):
    site = replace(shop.site, environment=Environment.AUTHORITY_TEST)
    assert endpoints.soap_url(site, shop.certificate(subject)).startswith(f"https://{host}/")
