from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from contingency.admin.documents import contingency_events
from contingency.models import ContingencyEntry, ContingencyEvent, ContingencyPeriod, Lote
from invoicing.delivery import circuits
from tests.contingency.el_salvador.outcomes import period
from tests.support.accounts import AccountFactory
from tests.support.console import address, text_of
from tests.support.selling import record_of

MODELS = (ContingencyPeriod, ContingencyEvent, Lote, ContingencyEntry)
OFFLINE = {"type": 3}


@pytest.fixture
def cafe(open_location):
    return open_location("el_salvador")


@pytest.fixture
def declare(signed_in, cafe):
    def post(client=None, **fields):
        form = {"till": cafe.points_of_sale.get().id, "type": 4, **fields}
        client = client or signed_in("accountant")
        return client.post(address(ContingencyPeriod, "declare"), form, follow=True)

    return post


def test_an_outage_is_declared_closed_and_followed_down_to_its_invoices(
    declare, signed_in, cafe, sell, run_job
):
    client = signed_in("accountant")
    opened = text_of(declare(client, keep_open="on", reason="<b>Apagón</b>"))
    assert "until you close this" in opened
    assert "<b>Apagón</b>" in opened
    sales = [sell(cafe), sell(cafe)]

    closed = text_of(client.post(address(period(), "close"), follow=True))
    assert all(text in closed for text in ("0 of 2", "Next legal deadline", "Reporting"))
    run_job("contingency", "lotes")

    event, lote = ContingencyEvent.objects.get(), Lote.objects.get()
    done = client.get(address(period()))
    assert "2 of 2" in text_of(done)
    assert address(event) in done.text
    assert event.seal in text_of(client.get(address(event)))
    assert client.get(address(event, "download")).text == event.signed
    for page in (address(lote), f"{address(ContingencyEntry)}?period={period().id}"):
        assert all(sale["invoice_number"] in text_of(client.get(page)) for sale in sales)
    timeline = contingency_events(record_of(sales[0]).invoice)
    assert [each.address for each in timeline] == [address(row) for row in (period(), event, lote)]
    assert "The outage ended" in text_of(client.get(address(period(), "history")))


def test_running_recovery_waits_for_no_timer_and_no_circuit(
    declare, signed_in, cafe, sell, run_job, nudges
):
    declare()
    sell(cafe)
    for _ in range(5):
        circuits.note_failure("hacienda", "sandbox")
    run_job("contingency", force=False)
    assert period().status == "active"

    signed_in("accountant").post(address(period(), "recover"))
    assert ("contingency", 0) in nudges
    run_job("contingency", "lotes", force=False)
    assert period().status == "completed"


def test_mistakes_in_the_forms_are_told_and_change_nothing(declare, signed_in, cafe, sell):
    assert "needs a reason" in text_of(declare(type=5))
    assert not ContingencyPeriod.objects.exists()

    declare()
    sell(cafe)
    early = {"ended_at": f"{timezone.now() - timedelta(days=2):%Y-%m-%dT%H:%M}"}
    assert "last document" in text_of(signed_in().post(address(period(), "close"), early))
    assert period().status == "active"


def test_rejections_of_an_event_and_of_a_document_say_what_to_do(
    signed_in, cafe, sell, sandbox, run_job
):
    client, (bad, good) = signed_in(), (sell(cafe, offline=OFFLINE) for _ in range(2))
    sandbox.set("hacienda", "reject", count=1)
    run_job("contingency")
    refused = text_of(client.get(address(ContingencyEvent.objects.get())))
    assert "Mend what its remarks name" in refused
    assert "NO CORRESPONDE" in refused

    sandbox.options("hacienda", reject_codes=[bad["fiscal_id"]])
    run_job("contingency", "lotes")
    listed = f"{address(ContingencyEntry)}?period={period().id}&record__state__exact=rejected"
    for page in (text_of(client.get(each)) for each in (address(period()), listed)):
        assert bad["invoice_number"] in page
        assert good["invoice_number"] not in page
    assert "1 of 2 1 rejected" in text_of(client.get(address(ContingencyPeriod)))


def test_other_accounts_see_nothing_and_viewers_change_nothing(
    declare, signed_in, cafe, sell, run_job
):
    sell(cafe, offline=OFFLINE)
    stranger, viewer = signed_in(account=AccountFactory()), signed_in("viewer")
    for view in ("close", "recover"):
        assert viewer.post(address(period(), view)).status_code == 403
        assert stranger.post(address(period(), view)).status_code == 404
    run_job("contingency", "lotes")

    assert declare(viewer).status_code == 403
    assert "Select a valid choice" in text_of(declare(stranger))
    for model in MODELS:
        page = address(model.objects.get())
        assert (viewer.get(page).status_code, stranger.get(page).status_code) == (200, 404)
        assert cafe.name in text_of(viewer.get(address(model)))
        assert cafe.name not in text_of(stranger.get(address(model)))


def test_lists_take_no_more_queries_for_more_rows(signed_in, cafe, sell, run_job):
    client, counts = signed_in(), []
    for _ in range(3):
        sell(cafe, offline=OFFLINE)
        run_job("contingency", "lotes")
        with CaptureQueriesContext(connection) as queries:
            for model in MODELS:
                client.get(address(model))
        counts.append(len(queries))

    assert counts[1] == counts[2]
