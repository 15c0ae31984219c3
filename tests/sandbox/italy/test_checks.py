"""The simulated SdI refuses what the real one would, also without the official schemas."""

import re
from datetime import UTC, date, datetime, timedelta

import pytest
import requests
from lxml import etree

from adapters import xades, xml
from adapters.credentials import credential_from
from adapters.italy import client
from adapters.italy.profile import SAMPLE
from adapters.italy.regime import Italy
from adapters.wire import Wire
from sandbox.authority import CertificateAuthority
from sandbox.italy import checks, formats
from sandbox.italy.courier import Courier
from tests.adapters.italy.examples import CONSUMER, FIRM, PUBLIC_BODY, document, issue
from tests.support.sandbox import make_site
from tests.support.sdi import collect

# The code, a pattern in a valid invoice, and what to put in its place.
FAULTS = [
    ("00200", "<Sede>.*?</Sede>", ""),
    ("00200", "Caffè</Descrizione>", "5 €</Descrizione>"),
    ("00200", "<Quantita>1.00", "<Quantita>-1.00"),
    ("00200", "<AliquotaIVA>22.00", "<AliquotaIVA>22"),
    ("00200", "(<Divisa>EUR</Divisa>)(<Data>.*?</Data>)", r"\2\1"),
    ("00200", "TD01", "TD07"),
    ("00301", "01234560157", "01234567890"),
    ("00305", "07654320584", "07654320585"),
    ("00313", "ESEMPIO", "XXXXXXX"),
    ("00400", "22.00", "0.00"),
    ("00401", "</AliquotaIVA>", "</AliquotaIVA><Natura>N4</Natura>"),
    ("00403", "<Data>....", "<Data>2999"),
    ("00417", "<IdFiscaleIVA><IdPaese>IT</IdPaese><IdCodice>0765.*?</IdFiscaleIVA>", ""),
    ("00419", "22.00(</AliquotaIVA></Dett)", r"10.00\1"),
    ("00421", "<Imposta>2.20", "<Imposta>2.22"),
    ("00422", "<ImponibileImporto>10.00", "<ImponibileImporto>11.01"),
    ("00423", "<PrezzoTotale>10.00", "<PrezzoTotale>10.02"),
    ("00424", "22.00", "0.22"),
    ("00425", "<Numero>.*?<", "<Numero>A<"),
    ("00427", "ESEMPIO", "UFABCD"),
    ("00428", ">FPR12", ">FPA12"),
    ("00471", "07654320584", "01234560157"),
]


@pytest.fixture
def italy(sandbox):
    return Italy(make_site(sandbox, Italy, SAMPLE.issuer))


def codes_for(text):
    root = formats.parse(text.encode())
    errors = formats.format_errors(root, None) or checks.content_errors(
        root, date(2100, 1, 1), {"unknown_recipients": []}
    )
    return [code for code, _ in errors]


def test_each_fault_draws_its_code(italy):
    valid = issue(italy, document()).built.content.decode()
    assert codes_for(valid) == []
    for code, pattern, replacement in FAULTS:
        assert code in codes_for(re.sub(pattern, replacement, valid)), pattern
    simplified = issue(italy, document(buyer=CONSUMER)).built.content.decode()
    assert codes_for(simplified.replace("12.20", "400.01")) == ["00460"]


def test_the_official_invoices_have_the_shape_that_it_expects(recordings):
    files = list((recordings / "italy" / "examples" / "invoices").iterdir())
    assert [formats.format_errors(formats.parse(f.read_bytes()), None) for f in files] == [[], []]


def test_names_numbers_and_signatures_are_checked(italy, sandbox, tmp_path):
    def verdict(name, content):
        client.hand_in(italy.site, Wire(), f"IT01234560157_{name}.xml", content)
        return xml.text(xml.parse(collect(sandbox)[0]["file"].encode()), "Errore/Codice")

    content, now = issue(italy, document()).built.content, datetime.now(UTC)
    public = issue(italy, document(buyer=PUBLIC_BODY)).built.content
    key, certificate = CertificateAuthority(tmp_path).issue("CN=Stranger", now=now)
    untrusted = xades.sign(xml.parse(content), credential_from(key, [certificate]), now=now)
    assert verdict("TOOLONG", content) == "00001"
    assert verdict("1", untrusted.content) == "00104"
    assert verdict("1", content) == "00002"
    assert verdict("2", content) == ""
    assert verdict("3", content) == "00404"
    assert verdict("4", public.replace(b"Roma", b"Rome")) == "00102"
    assert verdict("5", re.sub(rb"(?s)<ds:Signature .*</ds:Signature>", b"", public)) == "00102"
    assert verdict("6", b"not XML") == "00200"


def test_its_notifications_pass_the_official_schemas(italy, sandbox, reference, travel):
    def send(buyer):
        italy.send([record := issue(italy, document(buyer=buyer))], Wire())
        return record.built.facts["file_name"]

    sandbox.set("sdi", "reject", count=2)
    names = [send(buyer) for buyer in (FIRM, PUBLIC_BODY, FIRM, CONSUMER, PUBLIC_BODY, PUBLIC_BODY)]
    sandbox.control("POST", "sdi/answer", {"key": names[-1], "outcome": "EC02", "reason": "CIG"})
    sandbox.options("sdi", unreachable_recipients=["UFABCD"])
    send(PUBLIC_BODY)
    travel(timedelta(days=16))
    roots = [xml.parse(each["file"].encode()) for each in collect(sandbox)]
    for root in roots:
        name = "MessaggiFatturaTypes_v1.0" if "ivaservizi" in root.tag else "MessaggiTypes_v1.1"
        etree.XMLSchema(file=str(reference / "italy" / "xsd" / f"{name}.xsd")).assertValid(root)
    assert len({root.tag for root in roots}) == 9


def test_it_wants_a_client_certificate_and_pushes_to_this_machine_only(sandbox):
    assert requests.post(f"{sandbox.url}/sdi/ricevi_file", b"x", timeout=60).status_code == 403
    with pytest.raises(ValueError, match="must be a plain HTTP"):
        Courier("http://receiver.invalid/inbound")
