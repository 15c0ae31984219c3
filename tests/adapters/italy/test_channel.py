"""SdICoop's replies and the SdI's notifications, whole and damaged."""

import zipfile
from base64 import b64decode
from contextlib import suppress
from dataclasses import replace
from email.message import EmailMessage
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters.enrolment import issue_certificate
from adapters.errors import Invalid, SetupProblem, Unavailable
from adapters.inbound import Push
from adapters.italy import notifications, replies
from adapters.italy.regime import Italy
from adapters.records import Outcome, State
from adapters.site import Environment
from adapters.wire import Reply, Wire
from sandbox.italy import envelopes
from tests.adapters.italy.examples import document, issue
from tests.support.garbling import damaged
from tests.support.sdi import collect

REJECTION = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<n:RicevutaScarto xmlns:n="urn:any">'
    "<IdentificativoSdI>7</IdentificativoSdI><NomeFile>IT01234560157_F0001.xml.p7m</NomeFile>"
    "<ListaErrori><Errore><Codice>00311</Codice><Descrizione>Non è valido</Descrizione></Errore>"
    "</ListaErrori></n:RicevutaScarto>"
)


def reply_from(response):
    return Reply("sdi", response.status, {"Content-Type": response.content_type}, response.body)


def zipped(*contents):
    with zipfile.ZipFile(buffer := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for index, content in enumerate(contents):
            archive.writestr(f"{index}.XML", content)
    return buffer.getvalue()


def in_pec_message(content):
    inner, outer = EmailMessage(), EmailMessage()
    inner.add_attachment(content, "application", "octet-stream", filename="x_NS_001.xml")
    outer["From"] = "posta-certificata@pec.example.com"
    outer.add_attachment(inner, filename="postacert.eml")
    outer.add_attachment(b"<postacert/>", "application", "xml", filename="daticert.xml")
    return outer.as_bytes()


def test_a_probe_leaves_no_trace_and_an_unknown_channel_is_a_setup_problem(italy, sandbox):
    italy.probe(Wire())
    assert sandbox.documents("sdi") == []
    stranger = issue_certificate(sandbox.operator, Wire(), "CN=Stranger")
    for credentials, cause in (({"channel": stranger}, "EI03"), ({}, "by hand")):
        with pytest.raises(SetupProblem, match=cause):
            Italy(replace(italy.site, credentials=credentials)).probe(Wire())


def test_an_error_with_http_200_and_a_fault_are_no_verdict():
    for response in (envelopes.receipt("0", "", "EI02"), envelopes.fault("Errore interno")):
        with pytest.raises(Unavailable, match=r"EI02|Errore interno"):
            replies.read_intake(reply_from(response))


def test_a_reply_cut_at_any_byte_gives_its_whole_id_or_none():
    whole = reply_from(envelopes.receipt("123", "2026-12-20T10:00:00"))
    read = set()
    for length in range(len(whole.body) + 1):
        with suppress(Unavailable):
            read.add(replies.read_intake(replace(whole, body=whole.body[:length])).sdi_id)
    assert read == {"123"}


def test_a_plain_reply_and_a_soap_12_fault_are_read():
    def plain(status, body):
        return Reply("sdi", status, {"Content-Type": "text/xml"}, b"<E><B>%s</B></E>" % body)

    field = b"<IdentificativoSdI>%s</IdentificativoSdI>"
    answer = b"<rispostaSdIRiceviFile>" + field + b"</rispostaSdIRiceviFile>"
    assert replies.read_intake(plain(200, answer % b"7")).sdi_id == "7"
    for reply, cause in (
        (plain(200, answer % b"0"), "no usable reply"),
        (plain(500, b"<Fault><Reason><Text>Vuoto</Text></Reason></Fault>"), "Vuoto"),
    ):
        with pytest.raises(Unavailable, match=cause):
            replies.read_intake(reply)


@given(st.data())
def test_a_damaged_reply_is_unavailable_or_has_an_id(data):
    whole = reply_from(envelopes.receipt("123", "2026-12-20T10:00:00"))
    assert replies.read_intake(whole).sdi_id == "123"
    with suppress(Unavailable):
        intake = replies.read_intake(replace(whole, body=data.draw(damaged(whole.body))))
        assert intake.sdi_id.isdigit()


def test_every_official_example_is_read(italy, recordings):
    record = issue(italy, document())
    record = replace(record, artifact=replace(record.built, fiscal_id="IT01234567890_11111"))
    outcomes = {}
    for file in (recordings / "italy" / "examples" / "notifications").iterdir():
        notice = Italy.read_upload(file.read_bytes())
        assert (f"{notice.fiscal_id}_{notice.kind}_001.xml", notice.reference) == (file.name, "111")
        outcomes[notice.kind] = Italy.rule_on(notice, record).verdict.outcome
    issued = dict.fromkeys(("RC", "MC", "NE", "DT", "AT"), Outcome.ACCEPTED)
    assert outcomes == {**issued, "NS": Outcome.REJECTED}


@pytest.mark.parametrize(
    "data",
    [
        REJECTION.encode("utf-8-sig"),
        REJECTION.encode("utf-16"),
        REJECTION.encode("cp1252"),
        b"\r\n  " + REJECTION.encode() + b"\x1a",
        zipped(b"<FatturaElettronica/>", REJECTION),
        in_pec_message(REJECTION.encode()),
    ],
    ids=["bom", "utf-16", "cp1252", "padded", "zip", "pec"],
)
def test_a_notification_is_read_as_people_save_it(data):
    notice = Italy.read_upload(data)
    assert (notice.kind, notice.fiscal_id) == ("NS", "IT01234560157_F0001")
    assert "Non è valido" in "".join(notifications.parse(notice.content).itertext())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"<FatturaElettronica/>", "is a FatturaElettronica"),
        (b"%PDF-1.7", "Not well-formed"),
        (b"<RicevutaConsegna/>", "NomeFile"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><RicevutaConsegna/>', "document type"),
        (zipped(REJECTION, REJECTION + " "), "one by one"),
        (zipped(REJECTION)[:60], "damaged"),
    ],
    ids=["invoice", "pdf", "nameless", "doctype", "several", "cut"],
)
def test_another_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(Invalid, match=cause):
        Italy.read_upload(data)


def test_a_damaged_notification_is_refused_or_ruled_on(italy, sandbox):
    record = issue(italy, document())
    italy.send([record], Wire())
    [sent] = collect(sandbox)
    body, file = b64decode(sent["body"]), sent["file"].encode()

    @given(damaged(body), damaged(file) | damaged(zipped(file)) | damaged(in_pec_message(file)))
    def check(pushed, uploaded):
        push = Push(environment=Environment.SANDBOX, headers=sent["headers"], body=pushed)
        if Italy.is_authentic(push, sandbox.operator):
            assert Italy.read_push(push).fiscal_id == record.built.fiscal_id
        for read, data in ((Italy.read_push, push), (Italy.read_upload, uploaded)):
            with suppress(Invalid):
                assert Italy.rule_on(read(data), record).summary

    check()


def test_a_verdict_on_other_bytes_of_the_same_name_is_not_applied(italy, sandbox):
    record = replace(issue(italy, document()), state=State.SUBMITTED)
    italy.send([record], Wire())
    notice = Italy.read_upload(collect(sandbox)[0]["file"].encode())
    assert Italy.rule_on(notice, record).verdict.outcome == Outcome.ACCEPTED
    namesake = replace(record, artifact=replace(record.built, content=b"<other/>"))
    ruling = Italy.rule_on(notice, namesake)
    assert (ruling.verdict, ruling.needs_a_person) == (None, True)
