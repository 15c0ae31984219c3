import runpy

import pytest

from accounts.models import Account, User
from invoicing.models import Invoice
from tests.console.forms import stored, submit
from tests.support import ROOT
from tests.support.books import Books
from tests.support.console import address, text_of


def test_every_text_has_a_translation():
    tool = runpy.run_path(str(ROOT / ".ci" / "messages"))
    catalogues = [catalogue for _path, catalogue in tool["catalogues"]()]
    assert {str(each.locale) for each in catalogues} >= {"es", "fr", "it"}
    assert len(catalogues[0]) > 1500
    for catalogue in catalogues:
        assert tool["untranslated"](catalogue) == [], "Run .ci/messages and fill these in."


@pytest.mark.parametrize(
    ("sample", "amount"), [("el_salvador", "$12,345.00"), ("verifactu", "12.345,00 €")]
)
def test_amounts_are_written_as_in_the_accounts_country(owner, api, open_location, sample, amount):
    Account.objects.update(language="es")
    books = Books(api, open_location(sample))
    draft = stored(books.draft(books.line(1, "12345"), due_date="2031-03-05"))
    page = text_of(owner.get(address(draft)))
    assert f"Neto {amount}" in page
    assert "vencimiento 5 mar 2031" in page


def test_a_person_chooses_a_language_of_their_own(owner, signed_in, books):
    owner.post("/admin/language/", {"language": "es"})
    assert User.objects.get(id=owner.user.id).language == "es"
    assert "Nueva factura" in text_of(owner.get(address(Invoice)))
    assert "New invoice" in text_of(signed_in().get(address(Invoice)))
    invoice = stored(books.invoice())
    assert "Se registró el pago." in text_of(submit(owner, address(invoice, "pay")))


def test_the_login_page_follows_the_browser(client, db):
    assert "Contraseña" in text_of(
        client.get("/admin/login/", headers={"accept-language": "es-SV"})
    )


def test_a_spanish_page_leaves_the_api_in_english(client, api):
    client.get("/admin/login/", headers={"accept-language": "es"})
    assert api.post("/v1/invoices", {}).json()["errors"][0]["message"] == "This field is required."
