from dataclasses import replace
from decimal import Decimal

from adapters import exact_json
from adapters.el_salvador import books
from adapters.el_salvador.regime import ElSalvador
from adapters.records import State
from tests.adapters.el_salvador.shop import (
    BUSINESS,
    CARPENTER,
    IMPORTER,
    LARGE_BUSINESS,
    adjusting,
    item,
    voiding,
    written,
)


def layout(record):
    return ElSalvador.layout(record.load_document(), record)


def test_the_receipt_has_the_official_qr_address_and_warns_of_a_test(shop):
    record = shop.seal()
    receipt, day = ElSalvador.receipt(record), written(record)["identificacion"]["fecEmi"]

    query = f"ambiente=00&codGen={record.built.fiscal_id}&fechaEmi={day}"
    assert receipt.qr == f"https://admin.factura.gob.sv/consultaPublica?{query}"
    assert record.reference in receipt.required_text
    assert "SIN VALIDEZ" in receipt.required_text


def test_the_buyers_file_adds_the_signature_and_then_the_seal(shop):
    record = shop.seal()
    file = ElSalvador.legal_file(record)
    extra = {"firmaElectronica": record.built.content.decode(), "selloRecibido": record.reference}

    assert file.name == f"{record.built.fiscal_id}.json"
    assert exact_json.loads(file.content) == {**written(record), **extra}
    assert b"selloRecibido" not in ElSalvador.legal_file(shop.build()).content


def test_the_legible_ccf_shows_the_signed_figures(shop):
    shown = layout(shop.seal(item("1250.00", "1.5", unit="kg", sku="CAF"), buyer=LARGE_BUSINESS))

    assert shown.rows[0][:6] == ("1", "1.5", "Kilogramo", "CAF", "Espresso", "1,250.00")
    assert dict(shown.totals).items() >= {
        ("Impuesto al Valor Agregado 13%", "243.75"),
        ("IVA retenido", "18.75"),
        ("Total a pagar", "2,100.00"),
    }
    assert "Valor en letras: DOS MIL CIEN 00/100 DÓLARES" in shown.legends
    assert ("NRC", "7654321") in shown.buyer


def test_returns_and_invalidations_show_the_document_they_concern(shop):
    sale = shop.seal()
    for event in (shop.build(**adjusting(sale)), shop.build(**voiding(sale))):
        assert sale.built.fiscal_id in str(layout(event).identification)


def test_verify_notices_a_changed_byte_and_a_foreign_key(shop):
    artifact, key = shop.build().built, shop.site.credentials["signing"].public_pem
    header, _, signature = artifact.content.split(b".")
    forged = b".".join([header, shop.build().built.content.split(b".")[1], signature])

    def faults(artifact, *keys):
        return len(ElSalvador.verify(artifact, public_keys=keys, previous_link=None))

    assert faults(artifact, key) == 0
    assert faults(artifact) == 1
    assert faults(replace(artifact, content=forged), key) == 2


def test_the_sales_books_net_refunds_and_leave_out_voids_and_purchases(shop):
    factura = shop.seal(item("10.00", "3"), item("5.00", exemption="exempt"))
    ccf = shop.seal(item("100.00", "2"), buyer=LARGE_BUSINESS)
    purchase = shop.seal(buyer=CARPENTER, document_type="14")
    records = [
        *(factura, ccf, purchase),
        replace(shop.seal(), state=State.CANCELLED),
        replace(shop.seal(buyer=BUSINESS), state=State.CANCELLED),
        shop.seal(item("40.00", kind="service"), buyer=IMPORTER, document_type="11"),
        shop.seal(item("10.00"), **adjusting(factura)),
        shop.seal(item("100.00"), **adjusting(ccf)),
        shop.seal(**adjusting(purchase)),
    ]
    entries = [(record.load_document(), record) for record in records]

    def book(columns, rows, names):
        named = (dict(zip(columns, row, strict=True)) for row in rows(iter(entries)))
        return [(row["document_type"], *(Decimal(row[n]) for n in names.split())) for row in named]

    assert book(books.CONSUMER_COLUMNS, books.consumer_rows, "documents exempt exports total") == [
        ("01", 2, 5, 0, Decimal("38.90")),
        ("11", 1, 0, 40, 40),
        ("18", 1, 0, 0, Decimal("-11.30")),
    ]
    assert book(books.TAXPAYER_COLUMNS, books.taxpayer_rows, "taxed iva retained") == [
        ("03", 200, 26, 2),
        ("03", 0, 0, 0),
        ("05", -100, -13, -1),
    ]
