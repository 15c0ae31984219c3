"""Real replies that others recorded, and what is left of them when they are cut or garbled."""

import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters import xml
from adapters.argentina import replies
from adapters.argentina.dates import ZONE
from adapters.errors import ServiceError, SetupProblem, Unavailable
from adapters.wire import Reply


def approval(result):
    number = result.text("CbteDesde")
    found = replies.read_approval(result, int(number) if number.isdigit() else 0)
    return (found and found.code, *(each.code for each in result.reasons))


def registered(result):
    found = replies.read_registered(result)
    return found and (found.approval.code, found.approval.due_date)


def grant(result):
    found = replies.read_grant(result)
    return found.code, found.report_by


def outcome(result):
    return (result.text("Resultado"), *(each.code for each in result.reasons))


READERS = {
    "FECAESolicitar": approval,
    "FECAEARegInformativo": approval,
    "FECompConsultar": registered,
    "FECompUltimoAutorizado": replies.read_last_number,
    "FEParamGetCotizacion": replies.read_rate,
    "FECAEASolicitar": grant,
    "FECAEAConsultar": grant,
    "FECAEASinMovimientoInformar": outcome,
    "FEDummy": lambda result: result.text("DbServer"),
    "FECompTotXRequest": lambda result: result.text("RegXReq"),
}
EXPECTED = {
    "cae-approved-a": ("61023008595705",),
    "cae-approved-b-final-consumer": ("86080011599612",),
    "cae-err-600-expired-ticket": "ticket refused",
    "cae-rejected-err-10016-right-number": (None, "10016"),
    "cae-rejected-obs-10016-date-window": (None, "10016"),
    "cae-rejected-obs-10016-fce-note": (None, "10016"),
    "cae-rejected-obs-10048-10018": (None, "10048", "10018"),
    "cae-rejected-production-with-event": (None, "10016"),
    "caea-consult-err-602": "602",
    "caea-consult-ok": ("87080030400901", date(2026, 3, 5)),
    "caea-report-err-782": (None, "782"),
    "caea-request-err-15006": "15006",
    "caea-request-err-15008": "15008",
    "caea-request-ok": ("21043476341977", date(2011, 3, 17)),
    "caea-unused-err-1200": ("R", "1200"),
    "caea-unused-ok": ("A",),
    "consult-err-602": None,
    "dummy": "OK",
    "last-authorized-err-600": "ticket refused",
    "last-authorized-zero": 0,
    "max-per-request": "250",
    "param-rate-dol": Decimal("101.202"),
    "param-rate-err-602": None,
    "recovery-1-last-authorized": 1838,
    "recovery-2-approved-observed-10217": ("71263951828318", "10217"),
    "recovery-3-resent-err-10016": (None, "10016"),
    "recovery-4-consult": ("71263951828318", date(2021, 7, 11)),
    "wsaa-fault-cms-bad": "cms.bad",
    "wsaa-fault-cms-bad-base64": "cms.bad.base64",
    "wsaa-login-ok": replies.Ticket(
        "VE9LRU4=", "U0lHTg==", datetime(2021, 7, 22, 21, 24, 56, 871000, ZONE)
    ),
}


@pytest.fixture(scope="module")
def recorded(recordings):
    files = sorted((recordings / "argentina/replies").glob("*.xml"))
    return {path.stem: path.read_bytes() for path in files}


def read(original, body):
    """Reads `body` as the reply to the operation that `original` answers."""
    operation = xml.local_name(xml.parse(original)[-1][0]).removesuffix("Response")
    reply = Reply("arca", 500 if operation == "Fault" else 200, {}, body)
    try:
        if operation in ("loginCms", "Fault"):
            return replies.read_ticket(reply)
        result = replies.read_result(reply, operation)
        if result.has(*replies.TICKET_REFUSED):
            return "ticket refused"
        return READERS.get(operation, lambda table: table.without_errors().text("Id"))(result)
    except SetupProblem as problem:
        return problem.code


def test_every_recorded_reply_is_read(recorded):
    found = {name: read(body, body) for name, body in recorded.items()}

    tables = {name: found.pop(name) for name in recorded.keys() - EXPECTED.keys()}
    assert found == EXPECTED
    assert all(name.startswith("param-") for name in tables)
    assert tables["param-currencies"] == "PES"


def test_the_recorded_look_up_matches_the_recorded_request_by_value(recorded, recordings):
    request = (recordings / "argentina/requests/recovery-2-invoice-a.xml").read_bytes()
    reply = Reply("arca", 200, {}, recorded["recovery-4-consult"])
    found = replies.read_registered(replies.read_result(reply, "FECompConsultar"))

    assert found.values == replies.values_of(xml.parse(request))
    assert found.values != replies.values_of(xml.parse(request.replace(b"122.00", b"122.01")))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"86080011599612", b""),
        (b">A</Resultado><CAE>", b">P</Resultado><CAE>"),
        (b">102<", b">9<"),
    ],
)
def test_an_unclear_approval_is_no_verdict(recorded, old, new):
    body = b"".join(part.strip() for part in recorded["cae-approved-b-final-consumer"].splitlines())
    result = replies.read_result(Reply("arca", 200, {}, body.replace(old, new)), "FECAESolicitar")

    with pytest.raises(Unavailable):
        replies.read_approval(result, 102)


@pytest.mark.parametrize("code", [b"500", b"501", b"502"])
def test_an_internal_error_under_http_200_is_no_verdict(recorded, code):
    original = recorded["recovery-3-resent-err-10016"]

    with pytest.raises(Unavailable):
        read(original, original.replace(b"10016", code))


def test_a_zero_beside_an_error_is_not_a_counter(recorded):
    reply = Reply("arca", 200, {}, recorded["last-authorized-err-600"])

    with pytest.raises(ServiceError):
        replies.read_last_number(replies.read_result(reply, "FECompUltimoAutorizado"))


@settings(max_examples=400)
@given(
    data=st.data(), name=st.sampled_from(sorted(EXPECTED)), text=st.text("09AR.-eN ", max_size=16)
)
def test_a_cut_or_garbled_reply_is_read_or_unavailable(recorded, data, name, text):
    original = recorded[name]
    with pytest.raises(Unavailable):
        read(original, original[: data.draw(st.integers(0, len(original.strip()) - 1))])

    root = xml.parse(original)
    data.draw(st.sampled_from([each for each in root.iter() if not len(each)])).text = text
    with suppress(Unavailable):
        found = read(original, xml.serialize(root))
        if name.startswith(("cae-approved", "recovery-4")) and found[0]:
            assert re.fullmatch("[0-9]{14}", found[0])
        elif name.startswith("cae-rejected") and isinstance(found, tuple):
            assert found[0] is None
