from urllib.parse import urlsplit

from lxml import html

from invoicing.models import Invoice
from tests.support.browser import PHONE, screenshot
from tests.support.console import text_of
from tests.support.selling import item

REFRESH = b'http-equiv="refresh" content="30"'


def path_of(sale):
    return urlsplit(sale["status_page_url"]).path


def test_it_refreshes_only_while_pending(shop, sell, client, sandbox, run_job):
    sandbox.set("hacienda", "down", count=1)
    path = path_of(sell(shop, timeout=0))
    run_job("deliveries")

    pending = client.get(path, headers={"Accept-Language": "de, en;q=0.8"})
    run_job("deliveries")
    issued = client.get(path)

    assert (REFRESH in pending.content, REFRESH in issued.content) == (True, False)
    assert "Retries 1" in text_of(pending)
    assert "Emitido" in text_of(issued)
    assert "Espresso" in text_of(issued)
    own_links = html.fromstring(issued.content).xpath("//a[starts-with(@href, '/')]/@href")
    assert [client.get(link).status_code for link in own_links] == [200] * 3


def test_only_an_issued_documents_token_opens_it(books, client):
    token = Invoice.objects.get(id=books.draft()["id"]).receipt_token

    for path in (token, f"{token}/invoice.pdf", "guessed"):
        assert client.get(f"/receipts/{path}").status_code == 404


def test_it_fits_a_phone(shop, sell, visit):
    markup = "<script>throw 1</script>"
    items = [item(shop, "123.45", description="W" * 120), item(shop, description=markup)]
    page = visit(path_of(sell(shop, timeout=0, items=items)), role=None)
    screenshot(page, "status-page")

    page.set_viewport_size(PHONE)

    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert markup in page.inner_text("main")
