"""The simulated Hacienda refuses what the real one is documented to refuse."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
import requests

from adapters import exact_json
from adapters.el_salvador.client import Hacienda
from adapters.el_salvador.events import Outage, write_contingency_event
from adapters.el_salvador.identifiers import new_code
from adapters.el_salvador.signing import with_signature
from adapters.wire import Wire
from sandbox.el_salvador.faults import Fault
from sandbox.el_salvador.structure import check_structure
from tests.adapters.el_salvador.shop import BUSINESS, Shop, adjusting, item, voiding, written

HOUR = timedelta(hours=1)


@pytest.fixture
def shop(sandbox):
    return Shop(sandbox)


def changed(record, path, value):
    document = place = written(record)
    *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in parents:
        place = place[step]
    place[last] = value
    return document


def sign(shop, document):
    return shop.regime.sign_payload(exact_json.dumps(document), Wire())


def refusal(shop, record, jws=None):
    sent = replace(record, artifact=with_signature(record.built, jws)) if jws else record
    return shop.send(sent).remarks[0].code


def report(shop, record, **changes):
    now = datetime.now(UTC)
    listed = [(record.document_type, record.built.fiscal_id)]
    outage = Outage(type=1, reason="", start=now - HOUR, end=now, documents=listed)
    event = write_contingency_event(shop.site, replace(outage, **changes), new_code(), now)
    return Hacienda(shop.site, Wire()).send_event(sign(shop, event))


@pytest.mark.parametrize(
    ("path", "value", "code"),
    [
        ("resumen.tributos.0.valor", Decimal("1.32"), "020"),
        ("resumen.totalPagar", Decimal("11.32"), "020"),
        ("resumen.ivaRete", Decimal("0.50"), "020"),
        ("cuerpoDocumento.0.precioUni", 11, "020"),
        ("cuerpoDocumento.0.tributos", None, "003"),
        ("cuerpoDocumento.0.numItem", 2, "019"),
        ("emisor.direccion.municipio", "20", "003"),
        ("emisor.nit", "06140000000017", "008"),
        ("identificacion.ambiente", "01", "003"),
        ("identificacion.tipoOperacion", 2, "003"),
        ("identificacion.fecEmi", "2059-01-01", "017"),
        ("receptor.nrc", "123-4", "096"),
    ],
)
def test_one_wrong_field_is_refused_with_its_code(shop, path, value, code):
    ccf = shop.build(item("10.00"), buyer=BUSINESS)

    assert refusal(shop, ccf, sign(shop, changed(ccf, path, value))) == code


def test_a_request_that_misnames_its_documents_type_is_refused(shop):
    ccf = shop.build(item("10.00"), buyer=BUSINESS)

    assert refusal(shop, replace(ccf, document_type="01")) == "094"


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("resumen.totalPagar", "2.83"),
        ("resumen.totalPagar", Decimal("2.825")),
        ("resumen.ivaRete1", 0),
        ("identificacion.version", 1),
        ("identificacion.numeroControl", "DTE-01-00000000-000000000000001"),
    ],
)
def test_the_structure_is_checked_without_the_official_schemas(shop, path, value):
    factura = shop.build()
    check_structure(written(factura), "01", None)

    with pytest.raises(Fault, match="ESQUEMA"):
        check_structure(changed(factura, path, value), "01", None)


def test_a_signature_that_does_not_match_is_802(shop):
    record = shop.build()
    jws = record.built.content.decode().rpartition(".")[0] + "." + shop.build().built.signature

    assert refusal(shop, record, jws) == "802"


def test_a_contingency_document_needs_an_event_of_its_time_and_type(shop, travel):
    record, now = shop.build(contingency={"type": 1}), datetime.now(UTC)
    assert refusal(shop, record) == "012"
    report(shop, record, start=now - 2 * HOUR, end=now - HOUR)
    assert refusal(shop, record) == "013"
    report(shop, record, type=3)
    assert refusal(shop, record) == "027"
    report(shop, record)
    travel(73 * HOUR)
    assert refusal(shop, record) == "018"


def test_an_event_may_not_be_late_or_list_a_sealed_document(shop):
    now = datetime.now(UTC)
    late = report(shop, shop.build(), start=now - 30 * HOUR, end=now - 25 * HOUR)

    assert "FUERA DE PLAZO" in late.remarks[0].message
    assert "YA EXISTE" in report(shop, shop.seal()).remarks[0].message


def test_a_note_needs_a_sealed_live_original_with_enough_left(shop):
    ccf, voided = shop.seal(buyer=BUSINESS), shop.seal(buyer=BUSINESS)
    shop.seal(**adjusting(ccf))
    shop.seal(**voiding(voided))
    originals = (shop.build(buyer=BUSINESS), voided, ccf)

    codes = [refusal(shop, shop.build(**adjusting(each))) for each in originals]
    assert codes == ["014", "015", "016"]


def test_tenants_who_share_a_nit_each_count_from_one(sandbox):
    assert [Shop(sandbox).seal().number for _ in range(2)] == [1, 1]


def test_a_lote_holds_at_most_100(shop):
    jws = shop.build(contingency={"type": 1}).built.content.decode()

    assert Hacienda(shop.site, Wire()).send_lote(new_code(), [jws] * 101).refusal


def test_a_call_needs_a_token_and_its_exact_path(sandbox):
    url = f"{sandbox.url}/hacienda/fesv/recepciondte"

    assert [requests.post(each, json={}).status_code for each in (url, f"{url}/")] == [401, 404]
