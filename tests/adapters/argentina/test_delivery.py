"""Logging in, and finding out what became of a voucher."""

from dataclasses import replace
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from adapters.argentina import delivery
from adapters.argentina.dates import ZONE
from adapters.errors import NotSent, OutOfTime, SetupProblem, Unavailable
from adapters.records import Outcome, Verdict
from adapters.wire import Wire
from tests.adapters.argentina.vouchers import (
    ISSUER,
    MONOTRIBUTISTA,
    asked,
    authorized,
    built,
    issuer,
    line,
    sale,
    sent,
    values,
    with_site,
)
from tests.support.sandbox import MemoryStore


def yesterdays(**fields):
    return sale(issued_at=datetime.now(ZONE) - timedelta(days=1), **fields)


def test_a_lost_reply_ends_with_the_cae_that_arca_gave(regime, sandbox):
    record = built(regime, sale())
    assert asked(regime, record) == Verdict(Outcome.ABSENT)
    sandbox.set("arca", "lose_reply", count=1)
    with pytest.raises(Unavailable):
        sent(regime, record)

    doubtful = replace(record, maybe_delivered=True)
    found = asked(regime, doubtful)
    assert found.outcome == Outcome.ACCEPTED
    assert found.details == {"cae_due_date": "2026-12-19"}
    assert sent(regime, doubtful) == found
    assert [each["payload"].encode() for each in sandbox.documents("arca")] == [
        record.built.content
    ]


def test_a_request_that_arca_may_still_be_working_on_is_given_time_to_land(regime, monkeypatch):
    record = built(regime, sale(country_data={"keep_date": True}))
    monkeypatch.setattr(delivery, "_SECONDS_TO_LAND", 600)
    monkeypatch.setattr(delivery, "time", SimpleNamespace(sleep=lambda _: sent(regime, record)))

    assert asked(regime, replace(record, maybe_delivered=True)).outcome == Outcome.ACCEPTED


def test_a_number_that_another_system_used_is_given_up(regime):
    authorized(regime, sale(line("999")))
    ours = replace(built(regime, sale()), maybe_delivered=True)

    for verdict in (asked(regime, ours), sent(regime, ours)):
        assert verdict.outcome == Outcome.RENUMBER
        assert "another system" in verdict.remarks[0].message


def test_a_look_alike_is_not_adopted_if_ours_cannot_have_arrived(regime, travel):
    authorized(regime, sale())
    assert sent(regime, built(regime, sale())).outcome == Outcome.RENUMBER

    travel(timedelta(hours=1))
    built_later = replace(built(regime, sale()), maybe_delivered=True)
    assert asked(regime, built_later).outcome == Outcome.RENUMBER


def test_a_counter_that_is_ahead_is_read_again(regime):
    assert sent(regime, built(regime, sale(), number=7)) == Verdict(Outcome.RENUMBER)


def test_a_sale_behind_its_series_is_dated_again_unless_its_date_must_be_kept(regime):
    authorized(regime, sale())
    kept = sent(regime, built(regime, yesterdays(country_data={"keep_date": True}), number=2))
    assert (kept.outcome, kept.remarks[0].code) == (Outcome.REJECTED, "10016")

    first = built(regime, yesterdays(), number=2)
    verdict = sent(regime, first)
    assert verdict.outcome == Outcome.RENUMBER
    second = built(regime, yesterdays(), 2, earlier=replace(first, details=verdict.details))
    assert values(second, "CbteFch") == ["20261209"]
    assert sent(regime, second).outcome == Outcome.ACCEPTED


def test_a_voucher_that_outlived_its_window_is_dated_again(regime, travel):
    record = built(regime, sale())
    travel(timedelta(days=6))

    assert sent(regime, record) == Verdict(Outcome.RENUMBER, details={"not_before": "2026-12-15"})
    assert values(built(regime, record.load_document()), "CbteFch") == ["20261215"]


def test_a_rejection_leaves_its_number_free_and_a_warning_does_not_reject(regime, sandbox):
    sandbox.set("arca", "reject", count=1)
    record = built(regime, sale(buyer=MONOTRIBUTISTA))

    assert sent(regime, record).outcome == Outcome.REJECTED
    verdict = sent(regime, record)
    assert (verdict.outcome, verdict.remarks[0].code) == (Outcome.ACCEPTED, "10217")


def test_one_ticket_serves_until_it_expires_and_is_never_logged(regime, sandbox, travel):
    exchanges = []
    for hours in (0, 11, 2):
        travel(timedelta(hours=hours))
        regime.probe(Wire(observe=exchanges.append))

    assert sandbox.calls("arca")["login"] == 2
    ((ticket, _expiry),) = regime.site.store.entries.values()
    logged = b"".join(each.request + each.response for each in exchanges)
    assert not any(part.encode() in logged for part in ticket.split())


def test_a_refused_ticket_is_renewed_once(regime, sandbox, travel):
    regime.probe(Wire())
    sandbox.control("DELETE", "arca/tickets")
    travel(timedelta(minutes=3))

    assert sent(regime, built(regime, sale())).outcome == Outcome.ACCEPTED
    assert sandbox.calls("arca")["login"] == 2


@pytest.mark.parametrize(("hold_off", "minutes"), [(120, 1), (43200, 600)])
def test_a_second_login_within_the_hold_off_is_no_outage(
    regime, sandbox, travel, hold_off, minutes
):
    sandbox.options("arca", login_hold_off=hold_off)
    regime.probe(Wire())
    travel(timedelta(minutes=minutes))

    with pytest.raises(SetupProblem) as caught:
        with_site(regime, store=MemoryStore()).probe(Wire())
    assert (caught.value.code, caught.value.retry_after) == ("coe.alreadyAuthenticated", 60)


def test_no_login_is_begun_that_the_budget_could_cut_short(regime, sandbox):
    with pytest.raises(OutOfTime):
        regime.last_number("00001-006", Wire(budget=1))
    assert sandbox.calls("arca")["login"] == 0


def test_a_point_of_sale_that_arca_lacks_is_a_setup_problem(regime, sandbox):
    sandbox.control("POST", "arca/taxpayers", {"cuit": ISSUER.tax_id, "closed_points_of_sale": [1]})

    with pytest.raises(SetupProblem, match="11002"):
        regime.probe(Wire())
    with pytest.raises(SetupProblem, match="10005"):
        sent(regime, built(regime, sale()))


def test_with_a_caea_to_fall_back_on_an_outage_is_met_before_the_voucher_leaves(regime, sandbox):
    regime.probe(Wire())
    sandbox.set("arca", "down")
    record = built(regime, sale())

    with pytest.raises(NotSent):
        sent(with_site(regime, issuer=issuer(caea_point_of_sale=9001)), record)
    assert sandbox.calls("arca")["authorize"] == 0
    with pytest.raises(Unavailable) as caught:
        sent(regime, record)
    assert not isinstance(caught.value, NotSent)
