"""The three ways into contingency, and the way out."""

from datetime import timedelta

import pytest
from django.db import IntegrityError
from django.utils import timezone

from adapters.el_salvador.profile import PROFILE
from adapters.el_salvador.regime import ElSalvador
from adapters.el_salvador.signing import payload_of
from contingency.el_salvador import procedure
from contingency.models import ContingencyPeriod, Lote
from invoicing.delivery import circuits
from invoicing.models import Exchange
from tests.contingency.el_salvador.outcomes import (
    assert_all_sealed_once,
    dte_status,
    events_at,
    period,
)
from tests.support.selling import record_of


def head_of(sale):
    return payload_of(record_of(sale).version.artifact)["identificacion"]


def test_hacienda_goes_down_and_every_sale_is_sealed_once_it_returns(cafe, sell, sandbox, recover):
    assert dte_status(sell(cafe)) == "procesado"
    sandbox.set("hacienda", "down")
    first = sell(cafe)
    calls = sandbox.calls("hacienda")
    later = [sell(cafe) for _ in range(3)]

    assert (calls["recepciondte"], calls["consultadte"]) == (2, 2)
    assert sandbox.calls("hacienda") == calls
    assert {dte_status(sale) for sale in [first, *later]} == {"contingency_queued"}
    assert all(sale["fiscal_data"]["qr_code_data"] for sale in later)
    recover()
    assert (period().status, period().type) == ("active", 1)

    sandbox.set("hacienda", "up")
    recover()
    assert_all_sealed_once(sandbox, 5)
    assert [len(event["detalleDTE"]) for event in events_at(sandbox)] == [4]
    assert dte_status(sell(cafe)) == "procesado"


def test_a_worker_makes_the_three_tries_2_and_5_seconds_apart_and_asks_before_resending(
    cafe, sell, sandbox, run_job, monkeypatch
):
    monkeypatch.setattr(ElSalvador, "profile", PROFILE)
    sandbox.set("hacienda", "down", only="recepciondte")
    sale, pauses = sell(cafe, timeout=0), []
    for _ in range(2):
        run_job("deliveries")
        record = record_of(sale)
        pauses.append((record.next_attempt_at - record.last_attempt_at).total_seconds())
    run_job("deliveries")

    calls = Exchange.objects.exclude(operation="auth").order_by("id")
    send, ask = "recepciondte", "consultadte"
    assert list(calls.values_list("operation", flat=True)) == [send, ask, send, ask, send]
    assert (pauses, record_of(sale).state) == ([2, 5], "held")


def test_the_sale_that_met_the_outage_is_signed_again_with_only_its_mode_changed(
    cafe, sell, sandbox
):
    sandbox.set("hacienda", "down")
    versions = record_of(sell(cafe)).versions.order_by("number")
    normal, contingent = (payload_of(version.artifact) for version in versions)

    mode = {"tipoModelo": 2, "tipoOperacion": 2, "tipoContingencia": 1}
    assert contingent == {**normal, "identificacion": {**normal["identificacion"], **mode}}
    assert normal["identificacion"]["tipoOperacion"] == 1


def test_a_first_try_that_did_arrive_keeps_its_normal_version_and_stays_out_of_the_event(
    cafe, sell, sandbox, run_job, recover
):
    sandbox.set("hacienda", "lose_reply", count=1)
    arrived = sell(cafe, timeout=0)
    run_job("deliveries")
    sandbox.set("hacienda", "down")
    run_job("deliveries")
    run_job("deliveries")
    held = sell(cafe)
    assert head_of(arrived)["tipoOperacion"] == 2

    sandbox.set("hacienda", "up")
    recover()
    assert_all_sealed_once(sandbox, 2)
    assert head_of(arrived)["tipoOperacion"] == 1
    listed = events_at(sandbox)[0]["detalleDTE"]
    assert [each["codigoGeneracion"] for each in listed] == [held["fiscal_id"]]


def test_with_the_circuit_open_a_tills_first_sale_goes_straight_to_contingency(cafe, sell, sandbox):
    for _ in range(5):
        circuits.note_failure("hacienda", "sandbox")

    assert dte_status(sell(cafe)) == "contingency_queued"
    assert not sandbox.calls("hacienda")


def test_an_offline_tills_period_runs_from_its_first_sale_to_its_sync(
    cafe, sell, sandbox, recover, travel
):
    began = timezone.now() - timedelta(hours=30)
    power_cut = {"type": 5, "reason": "Inundación del local"}
    sell(cafe, timestamp=(began + timedelta(hours=1)).isoformat(), offline=power_cut)
    second = sell(cafe, timestamp=began.isoformat(), offline={"type": 3})
    synced = timezone.now()
    travel(timedelta(hours=5))
    recover()

    assert_all_sealed_once(sandbox, 2)
    assert period().started_at == began
    assert period().ended_at <= synced
    cause = events_at(sandbox)[0]["motivo"]
    assert (cause["tipoContingencia"], cause["motivoContingencia"]) == tuple(power_cut.values())
    assert (head_of(second)["tipoContingencia"], head_of(second)["motivoContin"]) == (
        tuple(power_cut.values())
    )


def test_a_live_sale_that_joins_an_offline_period_lies_inside_it(
    backlog, cafe, sell, sandbox, recover, travel
):
    travel(timedelta(minutes=1))
    assert dte_status(sell(cafe)) == "contingency_queued"
    recover()

    assert_all_sealed_once(sandbox, 4)


def test_a_dead_firmador_leaves_documents_unsigned_in_their_period_until_it_returns(
    bakery, sell, sandbox, recover
):
    assert dte_status(sell(bakery)) == "procesado"
    sandbox.set("firmador", "down")
    first, second = sell(bakery), sell(bakery)
    recover()

    assert {dte_status(first), dte_status(second)} == {"pending_signature"}
    assert [record_of(sale).signing_attempts for sale in (first, second)] == [4, 0]
    assert (period().status, period().type) == ("active", 2)

    sandbox.set("firmador", "up")
    recover()
    assert_all_sealed_once(sandbox, 3)


def test_a_live_firmador_signs_at_the_sale_while_hacienda_is_down(
    bakery, sell, sandbox, recover, monkeypatch
):
    monkeypatch.setattr(procedure, "SIGNING_SECONDS", 60)
    sandbox.set("hacienda", "down")
    sales = [sell(bakery), sell(bakery)]
    assert {dte_status(sale) for sale in sales} == {"contingency_queued"}
    assert all(sale["fiscal_data"]["signature"] for sale in sales)

    sandbox.set("hacienda", "up")
    recover()
    assert_all_sealed_once(sandbox, 2)


def test_a_wrong_password_is_never_a_contingency(cafe, sell, api, run_job):
    api.patch(f"/v1/locations/{cafe.id}", {"country_config": {"api_password": "wrong"}})
    sale = sell(cafe)
    for _ in range(3):
        run_job("deliveries")

    assert "refused the login" in record_of(sale).last_error
    assert not ContingencyPeriod.objects.exists()


def test_nudges_alone_drain_the_backlog(backlog, sandbox, nudges, run_job, travel):
    for _ in range(10):
        wanted = [(job, after) for job, after in nudges if job in ("contingency", "lotes")]
        nudges.clear()
        for job, after in dict(wanted).items():
            assert after <= 5
            travel(timedelta(seconds=after))
            run_job(job, force=False)

    assert_all_sealed_once(sandbox, 3)
    assert not nudges


def test_facturas_and_ccfs_share_an_event_but_not_a_lote(
    backlog, cafe, sell, sandbox, recover, business
):
    sell(cafe, customer=business)
    recover()

    assert_all_sealed_once(sandbox, 4)
    assert len(events_at(sandbox)) == 1
    assert sorted(Lote.objects.values_list("document_count", flat=True)) == [1, 3]


def test_the_database_allows_one_active_period_per_till(backlog):
    twin = period()
    twin.id = None
    with pytest.raises(IntegrityError, match="one_active_period_per_till"):
        twin.save()
