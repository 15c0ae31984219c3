from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from adapters import xml
from adapters.errors import Invalid, SetupProblem, Unavailable
from adapters.records import Outcome, State
from adapters.wire import Wire
from sandbox.spain.grammar import official_schema
from tests.adapters.spain.tools import PROVINCES, Shop, buyer, texts

PERSON = {"tax_id": "12345678Z", "given_name": "Iñaki", "first_surname": "Muñoz"}


@pytest.mark.parametrize("province", PROVINCES)
def test_a_duplicate_is_ours_only_after_a_lost_reply(sandbox, province):
    shop = Shop(sandbox, province)
    sale = shop.issue()
    for record in (sale, shop.void(sale)):
        sandbox.set("ticketbai", "lose_reply", count=1)
        with pytest.raises(Unavailable):
            shop.send(record)
        assert shop.settle(replace(record, maybe_delivered=True)).state == State.ACCEPTED
    refused = shop.settle(sale)
    assert refused.state == State.REJECTED
    assert shop.settle(replace(refused, maybe_delivered=True)).state == State.REJECTED
    [held] = sandbox.documents("ticketbai")
    assert (held["key"], held["payload"].encode()) == (sale.built.fiscal_id, sale.built.content)


@pytest.mark.parametrize("province", ["araba", "gipuzkoa"])
def test_zuzendu_mends_a_file_and_keeps_its_identifier(sandbox, province):
    shop = Shop(sandbox, province)
    sandbox.set("ticketbai", "reject", count=1)
    signed = shop.settle(shop.issue(buyer=buyer()))
    mended = shop.settle(shop.correct(signed))
    changed = shop.settle(shop.correct(mended, buyer=buyer(legal_name="Otro SA")))
    assert [texts(each, "Accion") for each in (mended, changed)] == [["SUBSANAR"], ["MODIFICAR"]]
    assert (changed.state, changed.built.fiscal_id) == (State.ACCEPTED, signed.built.fiscal_id)
    assert texts(changed, "SignatureValueFirmaFactura") == [signed.built.signature[:100]]
    sandbox.set("ticketbai", "reject", count=1)
    annulment = shop.settle(shop.void(changed))
    assert annulment.state == State.REJECTED
    assert shop.settle(shop.correct(annulment)).state == State.ACCEPTED
    assert sandbox.documents("ticketbai")[0]["state"] == "cancelled"


def test_bizkaia_takes_a_rejected_file_again_only_as_it_was_signed(sandbox):
    shop = Shop(sandbox, "bizkaia")
    sandbox.set("ticketbai", "reject", count=1)
    signed = shop.settle(shop.issue(buyer=buyer()))
    with pytest.raises(Invalid, match="only as it is"):
        shop.correct(signed, buyer=buyer(legal_name="Otro SA"))
    again = shop.settle(shop.correct(signed))
    assert (again.state, again.built.content) == (State.ACCEPTED, signed.built.content)


@pytest.mark.parametrize(("model", "taxpayer"), [("240", {}), ("140", PERSON)])
def test_batches_are_split_by_year_and_operation_and_pass_the_official_schemas(
    sandbox, travel, reference, model, taxpayer
):
    travel(datetime(2026, 12, 31, 22, 50, tzinfo=UTC))
    shop, calls = Shop(sandbox, "bizkaia", **taxpayer), []
    old = [shop.issue(), shop.issue()]
    travel(timedelta(minutes=20))
    records = [*old, shop.issue(), shop.void(old[0])]
    report = shop.regime.send(records, Wire(observe=calls.append))
    assert [each.outcome for each in report.verdicts.values()] == [Outcome.ACCEPTED] * 4
    batches = [xml.parse(each.request) for each in calls]
    told = [[xml.text(each, n) for n in ("Modelo", "Operacion", "Ejercicio")] for each in batches]
    assert told == [[model, "A00", "2026"], [model, "A00", "2027"], [model, "AN0", "2026"]]
    for root in (*batches, *(xml.parse(each.response) for each in calls)):
        schema = root.tag.partition("}")[0].rpartition("/")[2]
        official_schema(reference / "ticketbai/lroe" / schema).assertValid(root)


@pytest.mark.parametrize("province", ["araba", "bizkaia"])
@pytest.mark.parametrize(
    ("options", "error"),
    [({"certificates_revoked": True}, SetupProblem), ({"active": False}, Unavailable)],
)
def test_a_refused_request_is_no_verdict(sandbox, province, options, error):
    shop = Shop(sandbox, province)
    shop.regime.probe(Wire())
    sandbox.options("ticketbai", **options)
    for call in (lambda: shop.send(shop.issue()), lambda: shop.regime.probe(Wire())):
        with pytest.raises(error):
            call()
    assert sandbox.documents("ticketbai") == []
