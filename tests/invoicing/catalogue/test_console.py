from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from invoicing.catalogue.sample import stock
from invoicing.models import Client, Product, Tax, TaxRule
from tests.support.accounts import AccountFactory
from tests.support.console import address, text_of
from tests.support.selling import sample_of


@pytest.fixture
def accountant(signed_in):
    return signed_in("accountant")


def submit(user, path, **changes):
    """Send a page's form as a browser would, with some values typed over."""
    page = html.fromstring(user.get(path).content.decode())
    (form,) = page.xpath("//form[.//*[@name='_save']] | //form[contains(@id, '_form')]")
    values = {**dict(form.form_values()), **changes}
    return user.post(path, {k: v for k, v in values.items() if v is not None}, follow=True)


def test_a_client_is_checked_and_stored_as_by_the_api(shop, accountant):
    typed = {"legal_name": "Peña SA", "city": "Santa Tecla", "country_config_nrc": "765432-1"}

    refused = submit(accountant, address(Client, "add"), tax_id="12", **typed)
    assert "A NIT has 14 or 9 digits" in text_of(refused)
    submit(accountant, address(Client, "add"), tax_id="0614-250590-102-3", **typed)

    client = Client.objects.get()
    assert (client.tax_id, client.city, client.country) == ("06142505901023", "Santa Tecla", "SV")
    assert "Peña SA" in text_of(accountant.get(address(Client), {"q": "0614-250590-102-3"}))
    submit(accountant, address(client), credit_limit="500", country_config_nrc="")
    client.refresh_from_db()
    assert (client.credit_limit, client.country_config, client.city) == (500, {}, "Santa Tecla")


def test_with_several_companies_one_is_chosen_first(shop, open_location, accountant):
    other = open_location("argentina").company
    foreign = open_location("italy", owner=AccountFactory()).company
    path = address(Client, "add")

    asked = text_of(accountant.get(path))
    assert (other.legal_name in asked, foreign.legal_name in asked) == (True, False)
    assert "opted for FCE" in text_of(accountant.get(path, {"company": other.id}))
    assert accountant.post(path, {"company": foreign.id, "legal_name": "X"}).status_code == 404


def test_a_products_stock_is_opened_adjusted_and_counted(shop, accountant):
    typed = {"sku": "C-1", "name": "Café", "unit_price": "2.5", "opening_stock": "10"}
    submit(accountant, address(Product, "add"), **typed)
    product = Product.objects.get()

    accountant.post(address(product, "adjust"), {"quantity": "-3", "reason": "Broken"})
    accountant.post(address(product, "count"), {"stock_quantity": "5"})
    submit(accountant, address(product), unit_price="3")

    product.refresh_from_db()
    assert (product.stock_quantity, product.unit_price) == (5, 3)
    assert "Broken -3" in text_of(accountant.get(address(product)))
    assert "SKU already exists" in text_of(submit(accountant, address(Product, "add"), **typed))
    refused = accountant.post(address(product, "delete"), {"post": "yes"}, follow=True)
    assert "Make it inactive instead" in text_of(refused)


def test_rates_are_typed_in_percent_and_dated(shop, accountant):
    submit(accountant, address(Tax, "add"), code="ECO", name="Eco", kind="other", rate="2.5")
    tax = Tax.objects.get(code="ECO")
    accountant.post(address(tax, "new_rate"), {"rate": "3", "valid_from": "2090-01-01"})

    assert "Jan 1, 2090 3 % The beginning 2.5 %" in text_of(accountant.get(address(tax)))
    later = tax.rates.get(rate=Decimal("0.03"))
    accountant.post(address(tax, "remove_rate"), {"rate": later.id})
    assert [each.rate for each in tax.rates.all()] == [Decimal("0.025")]
    accountant.post(address(tax, "delete"), {"post": "yes"})
    assert not Tax.objects.filter(code="ECO").exists()


def test_a_rule_shows_in_the_matrix(shop, accountant):
    typed = {"product_category": "Standard", "client_category": "Embassies"}
    assert "either a tax or" in text_of(submit(accountant, address(TaxRule, "add"), **typed))

    submit(accountant, address(TaxRule, "add"), tax_exemption="Not subject", **typed)

    rule = TaxRule.objects.get(client_category="Embassies")
    assert (rule.product_category, rule.tax_exemption) == ("standard", "not_subject")
    matrix = text_of(accountant.get(address(TaxRule, "matrix")))
    assert "Any client Embassies Standard IVA: 13 % · + Not subject" in matrix
    tax = shop.company.taxes.first()
    submit(accountant, address(rule), tax=tax.id, tax_exemption="")
    assert TaxRule.objects.get(id=rule.id).tax == tax


@pytest.mark.parametrize("model", [Client, Product, Tax, TaxRule])
def test_a_viewer_only_reads_and_a_stranger_not_even_that(books, signed_in, model):
    row, viewer = model.objects.first(), signed_in("viewer")

    assert books.location.company.legal_name in text_of(viewer.get(address(row)))
    writes = (address(row), address(model, "add"), address(row, "delete"))
    assert [viewer.post(path).status_code for path in writes] == [403] * 3
    assert signed_in(account=AccountFactory()).get(address(row)).status_code == 404


def test_lists_use_a_fixed_number_of_queries(books, open_location, accountant):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for model in (Client, Product, Tax, TaxRule):
                text_of(accountant.get(address(model)))
        return len(made)

    queries()
    before = queries()
    other = open_location("argentina")
    stock(other, sample_of(other))

    assert queries() == before
