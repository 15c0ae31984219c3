from dataclasses import replace
from datetime import timedelta

import pytest

from adapters.errors import SetupProblem, Unavailable
from adapters.records import Outcome, State
from adapters.wire import Wire
from tests.adapters.spain.tools import Shop, buyer, codes, line, texts

ACCEPTED, REJECTED = Outcome.ACCEPTED, Outcome.REJECTED


@pytest.fixture
def shop(sandbox):
    return Shop(sandbox, "verifactu")


def doubtful(record):
    return replace(record, maybe_delivered=True)


def test_each_line_has_its_own_verdict(shop, sandbox):
    sandbox.options("aeat", unknown_nifs=[buyer().tax_id], wait_seconds=75)
    stranger = buyer("12345678Z", tax_id_type="unregistered")
    records = [shop.issue(), shop.issue(buyer=buyer()), shop.issue(buyer=stranger)]
    report = shop.regime.send(records, Wire())
    verdicts = [report.verdicts[each.id] for each in records]
    told = [(each.outcome, codes(each), each.details.get("needs_amendment")) for each in verdicts]
    assert told == [(ACCEPTED, [], False), (REJECTED, ["1239"], None), (ACCEPTED, ["2001"], True)]
    assert (report.pause, verdicts[0].reference[:2]) == (75, "A-")


def test_a_full_batch_is_a_thousand(shop):
    records = [shop.issue() for _ in range(1001)]
    outcomes = [each.outcome for each in shop.send(*records)]
    assert outcomes == [ACCEPTED] * 1000 + [Outcome.UNDECIDED]


def test_only_a_backlog_is_sent_as_an_incident(shop, sandbox, travel):
    shop.send(shop.issue())
    late = shop.issue()
    travel(timedelta(hours=3))
    assert [codes(each) for each in shop.send(late, shop.issue())] == [[], []]
    sent = sandbox.control("GET", "aeat/submissions")
    assert [each["incidencia"] for each in sent] == [False, True]


def test_after_a_lost_reply_both_the_consulta_and_a_resend_find_it_registered(shop, sandbox):
    sale = shop.issue()
    annulment, unsent = shop.void(sale), shop.issue()
    sandbox.set("aeat", "lose_reply", count=1)
    with pytest.raises(Unavailable):
        shop.send(sale, annulment)
    assert shop.ask(sale, annulment, unsent) == [ACCEPTED, ACCEPTED, Outcome.ABSENT]
    assert [each.outcome for each in shop.send(doubtful(sale), doubtful(annulment))] == [
        ACCEPTED
    ] * 2
    assert [each["state"] for each in sandbox.documents("aeat")] == ["cancelled"]


def test_another_record_under_our_number_is_never_taken_for_ours(shop):
    shop.send(shop.issue())
    shop.numbers.clear()
    twin = shop.issue(line("7"))
    assert shop.ask(twin) == [Outcome.ABSENT]
    for record in (twin, doubtful(twin)):
        [verdict] = shop.send(record)
        assert (verdict.outcome, codes(verdict)) == (REJECTED, ["3000"])


def test_a_representative_who_may_not_consult_still_recovers_a_lost_reply(shop, sandbox):
    sandbox.options("aeat", representatives=["12345678Z"])
    shop.change(credentials={"signing": shop.certificate("CN=Asesora 12345678Z")})
    record = shop.settle(shop.issue())
    assert shop.ask(record) == [Outcome.ABSENT]
    assert shop.send(doubtful(record))[0].outcome == ACCEPTED


def test_each_kind_of_subsanacion_has_its_flags(shop, sandbox):
    record, flags = shop.issue(), []
    for mode in ("reject", "up", "reject", "up"):
        sandbox.set("aeat", mode)
        record = shop.settle(record)
        assert record.state == (State.ACCEPTED if mode == "up" else State.REJECTED)
        record = shop.correct(record)
        flags.append(texts(record, "Subsanacion") + texts(record, "RechazoPrevio"))
    assert flags == [["S", "X"], ["S"], ["S", "S"], ["S"]]


def test_a_rejected_record_is_annulled_as_one_that_aeat_never_held(shop, sandbox):
    sandbox.set("aeat", "reject", count=1)
    annulment = shop.void(shop.settle(shop.issue()))
    assert texts(annulment, "SinRegistroPrevio") == ["S"]
    assert shop.settle(annulment).state == State.ACCEPTED


def test_one_record_that_breaks_the_schema_is_singled_out(shop):
    waiting = [shop.issue() for _ in range(5)]
    bad = waiting[3]
    content = bad.built.content.replace(b">F2<", b">F9<")
    waiting[3], outcomes = replace(bad, artifact=replace(bad.built, content=content)), []
    for _ in range(10):
        judged = list(zip(waiting, shop.send(*waiting), strict=True)) if waiting else []
        outcomes += [v.outcome for _, v in judged if v.outcome != Outcome.UNDECIDED]
        waiting = [
            replace(record, details={**record.details, **verdict.details})
            for record, verdict in judged
            if verdict.outcome == Outcome.UNDECIDED
        ]
    assert outcomes == [ACCEPTED, ACCEPTED, ACCEPTED, REJECTED, ACCEPTED]


@pytest.mark.parametrize(
    ("options", "error", "code"),
    [
        ({"certificates_revoked": True}, SetupProblem, "certificate_refused"),
        ({"unknown_nifs": ["B00000026"]}, SetupProblem, "4104"),
        ({"active": False}, Unavailable, "4134"),
    ],
)
def test_a_refused_request_is_no_verdict(shop, sandbox, options, error, code):
    sandbox.options("aeat", **options)
    for call in (lambda: shop.send(shop.issue()), lambda: shop.regime.probe(Wire())):
        with pytest.raises(error) as caught:
            call()
        assert caught.value.code == code
