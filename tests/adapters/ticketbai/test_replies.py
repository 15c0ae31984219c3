import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.errors import ServiceError, SetupProblem, Unavailable
from adapters.records import Outcome
from adapters.ticketbai import replies
from adapters.ticketbai.explanations import EXPLANATIONS
from adapters.wire import Reply
from sandbox.ticketbai.findings import Finding
from tests.adapters.spain.tools import codes, stand_in
from tests.support.garbling import NOT_REPLIES, garbled_xml

CLEAN, DUPLICATE = (Outcome.ACCEPTED, []), (Outcome.REJECTED, ["B4_2000003"])
RECORDED = {
    "araba-received": [CLEAN],
    "gipuzkoa-received-with-warnings": [(Outcome.ACCEPTED, ["008", "010", "012"])],
    "gipuzkoa-duplicate-005": [(Outcome.REJECTED, ["005"])],
    "lroe-240-correct": [CLEAN, CLEAN],
    "lroe-240-partial-duplicate": [CLEAN, DUPLICATE],
    "lroe-240-all-rejected": [DUPLICATE, DUPLICATE],
}


@pytest.fixture(scope="module")
def recorded(recordings):
    return {each.stem: each.read_bytes() for each in (recordings / "ticketbai/replies").iterdir()}


def verdicts(name, body, code="", **record):
    reply = Reply("ticketbai", 200, {"eus-bizkaia-n3-codigo-respuesta": code}, body)
    is_batch = name.startswith("lroe")
    answers = replies.read_lroe(reply).values() if is_batch else [replies.read_direct(reply)]
    judged = (replies.judge(stand_in(**record), each) for each in answers)
    return [(each.outcome, codes(each)) for each in judged]


def test_every_recorded_reply_is_read(recorded):
    assert {name: verdicts(name, body) for name, body in recorded.items()} == RECORDED


def test_the_header_that_all_failed_sends_us_to_the_zipped_body(recorded):
    body = gzip.compress(recorded["lroe-240-all-rejected"])
    assert verdicts("lroe", body, "B4_1000002", maybe_delivered=True) == [CLEAN, CLEAN]
    with pytest.raises(SetupProblem, match="B4_1000006"):
        verdicts("lroe", b"", "B4_1000006")


def test_a_reply_cut_anywhere_is_an_outage(recorded):
    zipped = gzip.compress(recorded["lroe-240-correct"])[:-12]
    for name, whole in (("araba", recorded["araba-received"].rstrip()), ("lroe", zipped)):
        for body in (*NOT_REPLIES, *(whole[:end] for end in range(0, len(whole), 3))):
            with pytest.raises(Unavailable):
                verdicts(name, body)


@settings(max_examples=300)
@given(st.data(), st.sampled_from(list(RECORDED)))
def test_a_garbled_reply_never_crashes_or_turns_a_verdict(recorded, data, name):
    try:
        found = verdicts(name, data.draw(garbled_xml(recorded[name])))
    except ServiceError:
        return
    assert set(dict(found)) <= set(dict(RECORDED[name]))


def test_no_code_of_bizkaias_is_made_up(recordings):
    official = (recordings / "ticketbai/lroe-error-codes.tsv").read_text().split()
    used = {*EXPLANATIONS, *(each.lroe_code for each in Finding)}
    assert {each for each in used if "_" in each} - set(official) == set()
