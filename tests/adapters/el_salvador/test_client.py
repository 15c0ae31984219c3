import json
from dataclasses import replace
from datetime import timedelta
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.el_salvador import replies, signing
from adapters.el_salvador.regime import ElSalvador
from adapters.errors import SetupProblem, Unavailable
from adapters.records import Outcome
from adapters.wire import Reply, Wire
from tests.adapters.el_salvador.shop import SAMPLE, Shop, written

CODE = "00000000-0000-4000-8000-000000000001"
SEALED = {"estado": "PROCESADO", "codigoGeneracion": CODE, "selloRecibido": "A" * 40}
REJECTED = {"estado": "RECHAZADO", "codigoMsg": "020", "descripcionMsg": "CALCULO INCORRECTO"}


def reply(body, status=200):
    return Reply(
        "hacienda", status, {}, body if isinstance(body, bytes) else json.dumps(body).encode()
    )


@pytest.fixture
def bakery(sandbox):
    config = {**SAMPLE.issuer.country_config, "signer": "firmador"}
    return Shop(sandbox, replace(SAMPLE.issuer, country_config=config))


def test_one_login_serves_until_the_token_expires_or_is_refused(shop, sandbox, travel):
    """The sandbox takes a token only exactly as it gave it, "Bearer " included."""
    logins = []
    for step in (
        lambda: None,
        lambda: None,
        lambda: sandbox.control("DELETE", "hacienda/tokens"),
        lambda: travel(timedelta(hours=24)),
    ):
        step()
        shop.seal()
        logins.append(sandbox.calls("hacienda")["auth"])

    assert logins == [1, 1, 2, 3]


def test_a_wrong_password_under_http_200_is_a_setup_problem(sandbox):
    with pytest.raises(SetupProblem, match="Usuario no valido"):
        Shop(sandbox, secrets={"api_password": "wrong"}).regime.probe(Wire())


def test_blank_observations_are_a_clean_acceptance(shop, sandbox):
    sandbox.options("hacienda", clean_observations=["", ""])
    verdict = shop.send(shop.build())

    assert (verdict.outcome, verdict.remarks) == (Outcome.ACCEPTED, ())


def test_a_duplicate_adopts_the_seal_but_a_taken_number_is_a_rejection(shop):
    record = shop.seal()
    assert shop.send(record).reference == record.reference

    shop.numbers = iter([record.number])
    assert "numeroControl" in shop.send(shop.build()).remarks[0].message


def test_a_query_that_shows_an_old_rejection_lets_the_correction_be_sent(shop, sandbox):
    sandbox.options("hacienda", query_shows_rejected=True)
    sandbox.set("hacienda", "reject", count=1)
    record = shop.build()

    assert shop.send(record).outcome == Outcome.REJECTED
    assert shop.ask(record).outcome == Outcome.ABSENT


def test_the_firmador_signs_and_no_secret_is_logged(bakery):
    record, logged = bakery.build(), []
    wire = Wire(observe=logged.append)
    signed = replace(record, artifact=bakery.regime.sign(record, wire))

    assert record.built.awaits_signature
    assert written(signed) == written(record)
    assert bakery.regime.send([signed], wire).verdicts[record.id].outcome == Outcome.ACCEPTED
    assert [each.operation for each in logged] == ["firmardocumento", "auth", "recepciondte"]
    assert not any(secret in repr(logged) for secret in bakery.site.secrets.values())


def test_the_firmadors_error_under_http_200_is_a_setup_problem(bakery):
    regime = ElSalvador(replace(bakery.site, secrets={"key_password": "wrong"}))
    with pytest.raises(SetupProblem) as refusal:
        regime.sign(bakery.build(), Wire())

    assert refusal.value.code == "803"


def test_a_signature_over_another_document_is_not_taken(shop):
    answer = reply({"status": "OK", "body": shop.build().built.content.decode()})
    with pytest.raises(Unavailable):
        signing.read_signed(answer, written(shop.build()))


@pytest.mark.parametrize(
    "body",
    [
        {**SEALED, "selloRecibido": None},
        {**SEALED, "codigoGeneracion": "someone else's"},
        {**REJECTED, "codigoMsg": "022"},
    ],
)
def test_what_is_no_verdict_on_this_document_leaves_the_outcome_unknown(body):
    with pytest.raises(Unavailable):
        replies.read_verdict(reply(body), CODE)


def test_a_lotes_verdict_without_a_code_is_matched_by_index():
    body = {"procesados": [SEALED], "rechazados": [{**REJECTED, "index": 1}]}
    verdicts = replies.read_lote(reply(body), [CODE, "second", "third"])

    assert {code: each.outcome for code, each in verdicts.items()} == {
        CODE: Outcome.ACCEPTED,
        "second": Outcome.REJECTED,
    }


def test_recorded_replies_are_read_as_they_were_meant(recordings):
    def recorded(name):
        return (recordings / "el_salvador" / "samples" / "replies" / f"{name}.json").read_bytes()

    manual = json.loads(recorded("manual-examples"))
    lote = [f"00000000-0000-4000-8000-0000000000{number}" for number in (10, 11, 12)]
    schema = replies.read_verdict(reply(recorded("recepciondte-096-schema"), 400), f"{CODE[:-1]}6")

    assert replies.read_verdict(reply(recorded("recepciondte-accepted")), CODE).reference
    assert len(schema.remarks) == 4
    absent = replies.read_query(reply(recorded("consultadte-999-not-found"), 400), CODE)
    assert absent.outcome == Outcome.ABSENT
    assert replies.read_lote_receipt(reply(manual["recepcionlote_ok"])).code
    assert replies.read_lote(reply(manual["consultadtelote"]), lote).keys() == set(lote)
    assert replies.read_event(reply(manual["contingencia_ok"])).outcome == Outcome.ACCEPTED
    assert len(replies.read_event(reply(manual["contingencia_rejected"])).remarks) == 2


READERS = [
    replies.read_token,
    replies.read_event,
    replies.read_lote_receipt,
    lambda answer: replies.read_verdict(answer, CODE),
    lambda answer: replies.read_query(answer, CODE),
    lambda answer: replies.read_lote(answer, [CODE]),
    lambda answer: signing.read_signed(answer, {}),
]


def test_a_reply_cut_at_any_byte_leaves_the_outcome_unknown():
    lote = {"procesados": [SEALED], "rechazados": []}
    signed = {"status": "OK", "body": "a.e30.c2ln"}
    for whole in (json.dumps(body).encode() for body in (SEALED, REJECTED, lote, signed)):
        for length, read in product(range(1, len(whole)), READERS):
            with pytest.raises(Unavailable):
                read(reply(whole[:length], 200))


KEYS = [
    *("status", "body", "token", "estado", "codigoGeneracion", "selloRecibido", "codigoMsg"),
    *("descripcionMsg", "observaciones", "codigoLote", "procesados", "rechazados", "index"),
    *("codigo", "mensaje"),
]
WORDS = st.sampled_from(["OK", "ERROR", "PROCESADO", "RECHAZADO", "RECIBIDO", "a.b.c", CODE])
VALUES = st.recursive(
    st.none() | st.integers(-1, 2) | st.text(max_size=3) | WORDS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYS), inner),
    max_leaves=6,
)
GARBLED = st.builds(
    lambda base, changes, cut: json.dumps({**base, **changes}).encode()[:cut],
    st.sampled_from([SEALED, REJECTED, {"status": "OK"}, {"status": "ERROR"}]),
    st.dictionaries(st.sampled_from(KEYS), VALUES, max_size=3),
    st.none() | st.integers(0, 120),
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(GARBLED, st.sampled_from([200, 400, 502]))
def test_a_garbled_reply_gives_an_answer_or_a_service_error(body, status):
    for read in READERS:
        try:
            read(reply(body, status))
        except (Unavailable, SetupProblem):
            continue
        assert status != 502
