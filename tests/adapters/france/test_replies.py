"""Whatever a service answers is either understood or counts as no answer."""

import json
from contextlib import suppress
from dataclasses import astuple, is_dataclass
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters.errors import Unavailable
from adapters.france import client, replies
from adapters.records import Remark
from adapters.wire import Reply
from sandbox.france import lifecycle
from tests.support.garbling import variants

FLOW = {
    "flowId": "f1",
    "trackingId": "t1",
    "submittedAt": "2026-12-20T10:00:00Z",
    "updatedAt": "2026-12-20T11:00:05.123+01:00",
    "acknowledgement": {
        "status": "Error",
        "details": [
            {"level": "Warning", "item": "a", "reasonCode": "Other", "reasonMessage": "Avis"},
            {"level": "Error", "item": "a", "reasonCode": "EmptyFlow", "reasonMessage": "Vide"},
        ],
    },
}
LISTED = {
    "identifiantFactureCPP": 7,
    "numeroFacture": "F2026-000001",
    "dateFacture": "2026-12-20",
    "montantTTC": 12.5,
    "statut": "DEPOSEE",
}
SAMPLES = {
    replies.flow: FLOW,
    replies.flows: {"limit": 25, "results": [FLOW], "nextCursor": "c"},
    replies.platform_refusal: {"errorCode": "BAD", "errorMessage": "Non"},
    replies.chorus_refusal: {"codeRetour": 20001, "libelle": "Non"},
    replies.deposit_number: {"codeRetour": 0, "numeroFluxDepot": "CPP1"},
    replies.deposit: {
        "etatCourantDepotFlux": "IN_REJETE",
        "listeErreurDP": [{"numeroDP": "F1", "libelleErreurDP": "Inconnu"}],
        "listeErreurTechnique": [{"libelleErreur": "Illisible"}],
    },
    replies.public_invoices: {"codeRetour": 0, "listeFactures": [LISTED]},
    client.read_token: {"access_token": "abc", "expires_in": 3600},
}
INVOICE = {"seller": "000000018", "number": "F2026-000001", "type": "380", "date": "20261220"}
STATUS = lifecycle.message(INVOICE, "210", "DOUBLON", "Reçue", datetime.now(UTC)).encode()
BODIES = {**{p: json.dumps(body).encode() for p, body in SAMPLES.items()}, replies.statuses: STATUS}
ODD_VALUES = [None, True, -1, 1e99, "", "NaN", "sNaN", "\x00\ud800", "9" * 5000, [], [1], {}]

each_parser = pytest.mark.parametrize("parser", BODIES, ids=lambda parser: parser.__name__)


def reply(body, status=200):
    return Reply("france", status, {}, body)


def assert_storable(value):
    if isinstance(value, str):
        assert b"\x00" not in value.encode()
    elif isinstance(value, Decimal):
        assert value.is_finite()
    elif is_dataclass(value) or isinstance(value, list | tuple):
        for each in astuple(value) if is_dataclass(value) else value:
            assert_storable(each)


def test_a_flow_gives_its_errors_first():
    flow = replies.flow(reply(BODIES[replies.flow]))

    assert flow.remarks == (Remark("EmptyFlow", "Vide"), Remark("Other", "Avis"))
    assert flow.updated_at == datetime(2026, 12, 20, 10, 0, 5, 123000, UTC)


def test_a_lifecycle_message_names_its_invoice_and_reason():
    [status] = replies.statuses(reply(STATUS))

    assert astuple(status) == ("F2026-000001", "000000018", "210", (("DOUBLON", "Reçue"),))


@each_parser
def test_a_truncated_reply_is_no_answer(parser):
    body = BODIES[parser]
    assert parser(reply(body))

    for length in range(len(body)):
        with pytest.raises(Unavailable):
            parser(reply(body[:length]))


@each_parser
@pytest.mark.parametrize("body", [b"<html><body>Maintenance</body></html>", b"{}", b"null", b"[]"])
def test_a_gateways_page_is_no_answer(parser, body):
    with pytest.raises(Unavailable):
        parser(reply(body))


@pytest.mark.parametrize("parser", SAMPLES, ids=lambda parser: parser.__name__)
def test_a_reply_of_the_wrong_shape_is_no_answer_or_fit_to_store(parser):
    for variant in variants(SAMPLES[parser], ODD_VALUES):
        with suppress(Unavailable):
            assert_storable(parser(reply(json.dumps(variant).encode())))


@each_parser
@given(place=st.floats(0, 1), noise=st.binary(min_size=1, max_size=4))
def test_a_garbled_reply_is_no_answer_or_fit_to_store(parser, place, noise):
    body = BODIES[parser]
    start = int(place * len(body))

    with suppress(Unavailable):
        assert_storable(parser(reply(body[:start] + noise + body[start + len(noise) :])))
