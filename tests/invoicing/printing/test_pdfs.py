from urllib.parse import urlsplit

import pypdfium2
import pytest

from adapters.registry import REGIMES
from invoicing.models import Client
from invoicing.printing import engine
from tests.invoicing.printing.conftest import Pdf
from tests.support.books import Books, expect
from tests.support.selling import item

SAMPLES = [{"ticketbai": "bizkaia"}.get(name, name) for name in REGIMES]


@pytest.fixture
def pdf_of(api):
    return lambda invoice: Pdf(api.get(f"/v1/invoices/{invoice['id']}/pdf"))


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_regimes_invoice_is_legible_and_its_qr_reads_back(api, open_location, pdf_of, sample):
    books = Books(api, open_location(sample))
    invoice = books.invoice()

    pdf = pdf_of(invoice)

    qr = invoice["fiscal_data"]["qr_code_raw"]
    assert pdf.codes == ([qr] if qr else [])
    assert (len(pdf.pages), pdf.overflows) == (1, False)
    for words in (books.location.company.legal_name, books.client.legal_name, books.product.name):
        assert pdf.says(words)
    assert str(invoice["total"]) in pdf.text.replace(",", ".")


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_regimes_void_prints_with_its_reason(api, open_location, pdf_of, run_job, sample):
    books = Books(api, open_location(sample))
    invoice = books.invoice()
    run_job("deliveries")

    voided = expect(200, books.post(invoice, "void", reason="Pedido cancelado"))

    assert pdf_of(voided["reversal"]).says("Pedido cancelado")


def test_a_delivery_date_does_not_replace_the_date_of_issue(api, open_location, pdf_of):
    invoice = Books(api, open_location("france")).invoice()

    day = "/".join(reversed(invoice["issue_date"].split("-")))
    assert pdf_of(invoice).says(f"Date {day}")


def test_many_lines_and_long_names_stay_on_the_paper(books, pdf_of):
    Client.objects.update(legal_name="W" * 240)
    lines = [books.line(description=f"Línea {number}.") for number in range(1, 200)]
    invoice = books.invoice(*lines, books.line(description="M" * 900))

    pdf = pdf_of(invoice)

    assert all(pdf.says(line["description"]) for line in lines)
    assert pdf.says(f"Página {len(pdf.pages)} / {len(pdf.pages)}")
    assert (pdf.overflows, pdf.codes) == (False, [invoice["fiscal_data"]["qr_code_raw"]])


def test_a_pdf_is_kept_until_its_invoice_changes_state(books, pdf_of, monkeypatch, settings):
    rendered, render = [], engine.to_pdf
    monkeypatch.setattr(engine, "to_pdf", lambda *a, **k: rendered.append(1) or render(*a, **k))
    draft = books.draft()
    assert pdf_of(draft).says("Borrador")

    invoice = expect(200, books.post(draft, "finalize"))
    assert not pdf_of(invoice).says("Borrador")
    assert pdf_of(invoice).says(invoice["fiscal_data"]["el_salvador"]["sello_recibido"])
    assert len(rendered) == 2

    (stored,) = settings.MEDIA_ROOT.rglob("*.pdf")
    stored.write_bytes(stored.read_bytes()[:100])
    assert pdf_of(invoice).says("sin validez legal")
    expect(200, books.post(invoice, "void", reason="Pedido cancelado"))
    assert pdf_of(invoice).says("ha sido anulado")


def test_the_basket_receipt_is_not_fiscal_and_at_first_temporary(shop, sell, client, run_job):
    sale = sell(shop, timeout=0)
    path = urlsplit(sale["basket_receipt_url"]).path

    pending = Pdf(client.get(path))
    run_job("deliveries")
    sealed = Pdf(client.get(path))

    assert (pending.says("temporal"), sealed.says("temporal")) == (True, False)
    assert sealed.says("Documento no fiscal")
    assert sealed.codes == [sale["status_page_url"]]


def test_markup_in_a_description_is_printed_as_text(api, shop, sell):
    markup = '<img src="x.png"><b>Té</b> & {{ 1 }}'
    sale = sell(shop, items=[item(shop, description=markup)])

    assert Pdf(api.get(f"/v1/transactions/{sale['id']}/pdf")).says(markup)


def test_nothing_is_fetched_from_outside(receiver, tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("secret")
    html = (
        f'<link rel="stylesheet" href="{receiver.url}"><img src="{receiver.url}">'
        f'<link rel="attachment" href="{private.as_uri()}">'
    )

    pdf = engine.to_pdf(html)

    assert (receiver.requests, pypdfium2.PdfDocument(pdf).count_attachments()) == ([], 0)


def test_without_pango_sales_work_and_a_pdf_names_the_remedy(api, shop, sell, client, monkeypatch):
    def missing(name):
        raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.setattr(engine, "import_module", missing)
    sale = sell(shop)

    assert sale["status"] == "fiscalized"
    public = client.get(urlsplit(sale["basket_receipt_url"]).path)
    for reply in (api.get(f"/v1/transactions/{sale['id']}/pdf"), public):
        assert reply.status_code == 503
        assert b"apt-get install libpango" in reply.content


def test_another_account_gets_no_pdf(books, other_api):
    assert other_api.get(f"/v1/invoices/{books.draft()['id']}/pdf").status_code == 404
