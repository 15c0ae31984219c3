"""Recoveries that do not go well at the first try."""

from datetime import timedelta

import pytest

from accounts.models import Alert
from contingency.models import ContingencyEvent, Lote
from sandbox.el_salvador import keys
from tests.contingency.el_salvador.outcomes import assert_all_sealed_once, events_at, period
from tests.support.selling import record_of


def open_alerts():
    return set(Alert.objects.filter(resolved_at=None).values_list("code", flat=True))


@pytest.mark.parametrize("mode", ["lose_reply", "down"])
@pytest.mark.parametrize(
    "step", ["consultadte", "contingencia", "recepcionlote", "consultadtelote"]
)
def test_a_failure_at_any_step_ends_in_one_event_and_one_seal_each(
    backlog, sandbox, recover, step, mode
):
    sandbox.set("hacienda", mode, count=1, only=step)
    recover()
    assert period().status != "completed"

    recover()
    assert_all_sealed_once(sandbox, 3)
    assert len(events_at(sandbox)) == 1
    assert sandbox.calls("hacienda")["recepcionlote"] == 1 + (
        (step, mode) == ("recepcionlote", "down")
    )


def test_an_events_lost_seal_is_kept_if_hacienda_repeats_it(backlog, sandbox, recover):
    sandbox.options("hacienda", repeat_event_verdict=True)
    sandbox.set("hacienda", "lose_reply", count=1)
    recover()
    recover()

    assert len(ContingencyEvent.objects.get().seal) == 40


def test_a_refused_repeat_of_an_event_that_never_arrived_rejects_no_document(
    backlog, sandbox, recover
):
    sandbox.set("hacienda", "down", count=1)
    recover()
    sandbox.set("hacienda", "reject", count=1)
    recover()
    assert ContingencyEvent.objects.get().status == "rejected"
    assert {record_of(sale).state for sale in backlog} == {"held"}

    recover()
    assert_all_sealed_once(sandbox, 3)


def test_a_rejected_event_raises_an_alert_and_goes_again_with_that_days_date(
    backlog, sandbox, recover, travel
):
    sandbox.set("hacienda", "reject", count=1)
    recover()
    event = ContingencyEvent.objects.get()
    assert (event.status, open_alerts()) == ("rejected", {"contingency_event_rejected"})
    assert "NO CORRESPONDE" in Alert.objects.get().message
    assert event.deadline == event.rejected_at + timedelta(hours=24)
    assert not Lote.objects.exists()

    travel(timedelta(hours=23))
    recover()
    assert_all_sealed_once(sandbox, 3)
    assert events_at(sandbox)[0]["identificacion"]["codigoGeneracion"] == event.generation_code
    assert not open_alerts()


def test_empty_and_partial_lote_replies_are_polled_until_every_verdict_is_in(
    backlog, sandbox, recover
):
    sandbox.options("hacienda", lote_seconds=3600)
    recover()
    assert {record_of(sale).state for sale in backlog} == {"held"}

    sandbox.options("hacienda", lote_seconds=0, lote_verdicts=2)
    recover()
    assert [record_of(sale).state for sale in backlog] == ["accepted", "accepted", "held"]
    assert Lote.objects.get().status == "submitted"

    sandbox.options("hacienda", lote_verdicts=100)
    recover()
    assert_all_sealed_once(sandbox, 3)
    assert sandbox.calls("hacienda")["recepcionlote"] == 1


def test_a_slow_lote_is_polled_every_three_minutes(backlog, sandbox, recover, run_job, travel):
    sandbox.options("hacienda", lote_seconds=3600)
    for _ in range(4):
        recover()
    polls = []
    for _ in range(2):
        travel(timedelta(seconds=100))
        run_job("lotes", force=False)
        polls.append(sandbox.calls("hacienda")["consultadtelote"])

    assert polls == [4, 5]


def test_a_lote_that_stays_silent_is_settled_by_asking_for_each_document(
    backlog, sandbox, recover, travel
):
    sandbox.options("hacienda", lote_verdicts=0)
    recover()
    travel(timedelta(minutes=31))
    recover()
    recover()

    assert_all_sealed_once(sandbox, 3)


def test_a_lote_sent_twice_adopts_the_seals_of_the_first(backlog, sandbox, recover):
    sandbox.options("hacienda", lote_seconds=3600)
    sandbox.set("hacienda", "lose_reply", count=1, only="recepcionlote")
    recover()
    recover()
    sandbox.options("hacienda", lote_seconds=0)
    recover()

    assert sandbox.calls("hacienda")["recepcionlote"] == 2
    assert_all_sealed_once(sandbox, 3)


def test_the_documents_of_a_refused_lote_go_one_by_one(backlog, sandbox, recover):
    sandbox.options("hacienda", lote_versions=[])
    recover()
    recover()

    assert_all_sealed_once(sandbox, 3)
    assert Lote.objects.get().status == "refused"


def test_a_document_rejected_in_a_lote_is_corrected_under_the_same_code_and_event(
    backlog, cafe, sell, business, sandbox, recover, api
):
    sandbox.options("hacienda", unknown_nits=["06140000000017"])
    sale = sell(cafe, customer={**business, "tax_id": "0614-000000-001-7"})
    recover()
    failed = api.get(f"/v1/transactions/{sale['id']}").json()
    assert (failed["status"], period().status) == ("failed", "completed")
    assert "does not know this NIT" in str(failed["error"])

    mended = {"customer": {"tax_id": business["tax_id"]}}
    corrected = api.post(f"/v1/transactions/{sale['id']}/correct", mended).json()
    assert (corrected["status"], corrected["fiscal_id"]) == ("fiscalized", sale["fiscal_id"])
    assert_all_sealed_once(sandbox, 4)
    assert len(events_at(sandbox)) == 1


def test_a_corrected_document_whose_code_was_taken_is_reported_in_a_new_event(
    cafe, bakery, sell, sandbox, run_job, recover, api
):
    code = "0F8FAD5B-D9CB-469F-A165-70867728950E"
    offline = {"type": 3, "identifiers": {"codigo_generacion": code}}
    sales = [sell(location, offline=offline) for location in (cafe, bakery)]
    run_job("contingency")
    run_job("lotes")
    (loser,) = (sale for sale in sales if record_of(sale).state == "rejected")

    api.post(f"/v1/transactions/{loser['id']}/correct", {})
    recover()
    assert_all_sealed_once(sandbox, 2)
    assert record_of(loser).fiscal_id != code
    assert len(events_at(sandbox)) == 3


def test_returns_notes_and_invalidations_made_in_an_outage_follow_their_originals(
    backlog, cafe, sell, business, sandbox, recover, api
):
    ccf = sell(cafe, customer=business)
    refunds = [
        api.post(f"/v1/transactions/{sale['id']}/refunds", {}).json() for sale in (backlog[0], ccf)
    ]
    api.post(f"/v1/transactions/{backlog[1]['id']}/void", {"reason": "Cobro duplicado"})
    recover()
    recover()

    held = {each["key"]: each for each in sandbox.documents("hacienda")}
    for refund in refunds:
        assert held[refund["fiscal_id"]]["state"] == "accepted"
        assert (
            keys.payload(held[refund["fiscal_id"]]["payload"])["identificacion"]["tipoModelo"] == 2
        )
    assert held[backlog[1]["fiscal_id"]]["state"] == record_of(backlog[1]).state == "cancelled"
    listed = [each["tipoDoc"] for each in events_at(sandbox)[0]["detalleDTE"]]
    assert sorted(listed) == ["01", "01", "01", "03", "05", "18"]
    assert period().status == "completed"


def test_the_events_deadline_is_announced_before_it_passes_and_when_it_has(
    backlog, sandbox, recover, travel
):
    sandbox.set("hacienda", "down", only="contingencia")
    recover()
    assert period().deadline == period().ended_at + timedelta(hours=24)
    seen = []
    for hours in (11, 2, 12):
        travel(timedelta(hours=hours))
        recover()
        seen.append(open_alerts())

    due, missed = "contingency_event_due", "contingency_deadline_missed"
    assert seen == [set(), {due}, {due, missed}]


def test_the_documents_have_72_hours_from_the_events_seal(backlog, sandbox, recover, travel):
    sandbox.set("hacienda", "down", only="recepcionlote")
    recover()
    assert period().deadline == ContingencyEvent.objects.get().accepted_at + timedelta(hours=72)
    travel(timedelta(hours=49))
    recover()
    assert open_alerts() == {"contingency_documents_due"}

    sandbox.set("hacienda", "up")
    recover()
    assert_all_sealed_once(sandbox, 3)
    assert not open_alerts()


def test_an_outage_that_nears_three_days_asks_for_the_technical_report(
    backlog, sandbox, recover, travel
):
    sandbox.set("hacienda", "down")
    recover()
    assert not open_alerts()
    travel(timedelta(hours=47))
    recover()

    assert open_alerts() == {"contingency_long_outage"}
