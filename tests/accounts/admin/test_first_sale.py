from playwright.sync_api import expect

from accounts.models import Account, Location
from tests.support.accounts import Api, UserFactory
from tests.support.browser import screenshot
from tests.support.selling import sale_body


def test_the_operator_of_an_empty_server_makes_a_first_sale_and_connects_a_till(visit, sandbox):
    Account.objects.all().delete()
    page = visit(role=None)
    page.get_by_label("Username").fill(UserFactory(account=None, is_superuser=True).username)
    page.get_by_label("Password").fill("correct horse battery")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Set up a location").click()
    page.get_by_label("El Salvador").check()
    screenshot(page, "setup-where")
    page.get_by_role("button", name="Continue").click()
    screenshot(page, "setup-who")
    page.get_by_role("button", name="Open the location").click()
    expect(page.get_by_text("is ready to sell")).to_be_visible()
    screenshot(page, "setup-location")
    location = Location.objects.get(id=page.locator("#location-id").inner_text())

    page.get_by_role("button", name="Make a test sale").click()
    expect(page.get_by_text("One espresso is sold")).to_be_visible()
    expect(page.get_by_text("Accepted by Ministerio de Hacienda")).to_be_visible()

    page.go_back()
    page.get_by_role("link", name="Make an API key").click()
    page.get_by_label("Name").fill("Front till")
    page.get_by_role("button", name="Make the key").click()
    till = Api(page.locator("#secret").inner_text())
    screenshot(page, "setup-key")
    assert till.post("/v1/transactions", sale_body(location)).json()["status"] == "fiscalized"
