from datetime import datetime

from adapters.argentina.dates import ZONE
from contingency.argentina.models import Caea
from tests.support.console import address, text_of


def test_a_caea_is_asked_for_and_followed_until_it_is_accounted_for(
    open_location, sell, sandbox, signed_in, travel, run_job, other_api
):
    def ask(client):
        return text_of(client.post(address(Caea, "obtain"), follow=True))

    travel(datetime(2026, 12, 14, 12, tzinfo=ZONE))
    shop, accountant = open_location("argentina_caea"), signed_in("accountant")
    assert signed_in("viewer").post(address(Caea, "obtain")).status_code == 403
    assert "No location has" in ask(signed_in(account=other_api.account))
    sandbox.set("arca", "down")
    assert "did not answer" in ask(accountant)
    sandbox.set("arca", "up")
    listed = ask(accountant)
    assert [each in listed for each in ("In force", "Held for the next")] == [True, True]

    sandbox.set("arca", "down")
    sell(shop)
    travel(datetime(2026, 12, 17, 12, tzinfo=ZONE))
    page, accountant = address(Caea.objects.earliest("valid_from")), signed_in("accountant")
    owing = text_of(accountant.get(page))
    assert [each in owing for each in ("09001 1 Still to be", " left")] == [True, True]
    sandbox.set("arca", "up")
    run_job("deliveries", "caea")
    assert "09001 1 All vouchers reported" in text_of(accountant.get(page))
    assert signed_in(account=other_api.account).get(page).status_code == 404
