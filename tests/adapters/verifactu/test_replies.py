import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.errors import ServiceError, Unavailable
from adapters.records import Outcome
from adapters.verifactu import delivery, replies
from adapters.verifactu.explanations import EXPLANATIONS
from adapters.wire import Reply, Wire
from sandbox.verifactu.codes import TEXTS
from tests.adapters.spain.tools import Shop, codes, stand_in
from tests.support.garbling import NOT_REPLIES, garbled_xml

RECORDED = {
    "accepted": (Outcome.ACCEPTED, [], "A-YDSW8NLFLANWPM"),
    "accepted-with-errors-2005": (Outcome.ACCEPTED, ["2005"], "A-X2CPJ3HE3AFADY"),
    "rejected-1244": (Outcome.REJECTED, ["1244"], ""),
    "duplicate-3000": (Outcome.REJECTED, ["3000"], ""),
}
FAULT = "soap-fault-4102"


@pytest.fixture(scope="module")
def recorded(recordings):
    return {each.stem: each.read_bytes() for each in (recordings / "verifactu/replies").iterdir()}


def verdicts(body, status=200, **record):
    submission = replies.read_submission(Reply("aeat", status, {}, body))
    return [delivery.judge(stand_in(**record), e, submission.csv, None) for e in submission.lines]


def test_every_recorded_reply_is_read(recorded):
    assert recorded.keys() == {*RECORDED, FAULT}
    for name, expected in RECORDED.items():
        [verdict] = verdicts(recorded[name])
        assert (verdict.outcome, codes(verdict), verdict.reference) == expected
    for status in (200, 500):
        with pytest.raises(replies.Fault, match="Falta informar campo obligatorio") as caught:
            verdicts(recorded[FAULT], status)
        assert caught.value.code == "4102"


def test_a_duplicate_after_a_lost_reply_is_an_acceptance(recorded):
    [verdict] = verdicts(recorded["duplicate-3000"], maybe_delivered=True)
    assert verdict.outcome == Outcome.ACCEPTED


def test_a_reply_cut_anywhere_is_an_outage(recorded):
    whole = recorded["accepted"].rstrip()
    for body in (*NOT_REPLIES, *(whole[:end] for end in range(0, len(whole), 7))):
        with pytest.raises(Unavailable):
            verdicts(body)


@settings(max_examples=300)
@given(st.data(), st.sampled_from([*RECORDED, FAULT]))
def test_a_garbled_reply_never_crashes_or_turns_a_verdict(recorded, data, name):
    try:
        found = verdicts(data.draw(garbled_xml(recorded[name])))
    except ServiceError:
        return
    assert {each.outcome for each in found} <= {RECORDED[name][0], Outcome.UNDECIDED}


def test_a_garbled_page_of_the_consulta_never_passes_for_an_empty_one(sandbox):
    shop, calls = Shop(sandbox, "verifactu"), []
    record = shop.settle(shop.issue())
    shop.regime.ask([record], Wire(observe=calls.append))

    @settings(max_examples=200)
    @given(garbled_xml(calls[0].response))
    def read(body):
        try:
            page = replies.read_page(Reply("aeat", 200, {}, body))
        except Unavailable:
            return
        [row] = page.rows
        assert all((row.number, row.issued_on, row.state))

    read()


def test_no_code_is_made_up(recordings):
    official = (recordings / "verifactu/errores.properties").read_text("latin-1")
    known = {row.partition("=")[0].strip() for row in official.splitlines()}
    assert {*EXPLANATIONS, *TEXTS, *replies.TECHNICAL} - known == set()
