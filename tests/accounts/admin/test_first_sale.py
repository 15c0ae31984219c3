from playwright.sync_api import expect

from accounts.models import Location
from tests.support.accounts import Api
from tests.support.browser import screenshot
from tests.support.selling import sale_body


def test_a_new_owner_opens_a_sandbox_location_and_connects_a_till(visit, sandbox):
    page = visit("/admin/accounts/location/")
    page.get_by_role("link", name="New location").click()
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

    page.go_back()
    page.get_by_role("link", name="Make an API key").click()
    page.get_by_label("Name").fill("Front till")
    page.get_by_role("button", name="Make the key").click()
    till = Api(page.locator("#secret").inner_text())
    screenshot(page, "setup-key")
    assert till.post("/v1/transactions", sale_body(location)).json()["status"] == "fiscalized"
