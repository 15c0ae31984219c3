"""PKCS#12 files as browsers, Windows and Java export them."""

import subprocess

import pytest

from adapters.errors import Invalid
from adapters.records import Outcome
from tests.adapters.spain.tools import Shop, codes, tool, xmlsec_accepts

PASSPHRASE = "contraseña 1"
TRIPLE_DES = ("-keypbe", "PBE-SHA1-3DES", "-certpbe", "PBE-SHA1-3DES", "-macalg", "sha1")


def openssl(*arguments, folder):
    command = [tool("openssl"), *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout


def with_open_length(der):
    """The outer SEQUENCE in BER's indefinite form, as Firefox writes it."""
    assert der[:2] == b"\x30\x82"
    return b"\x30\x80" + der[4:] + b"\x00\x00"


@pytest.fixture
def shop(sandbox):
    return Shop(sandbox, "araba")


@pytest.fixture
def export(shop, sandbox, tmp_path):
    own = shop.site.credentials["signing"]
    (tmp_path / "own.pem").write_text(own.private_pem + own.public_pem)

    def run(*options, passphrase=PASSPHRASE):
        files = ("-in", "own.pem", "-certfile", sandbox.addresses["SANDBOX_CA_FILE"])
        lock = ("-passout", f"pass:{passphrase}")
        return openssl("pkcs12", "-export", *files, *lock, *options, folder=tmp_path)

    return run


def read(shop, data, passphrase=PASSPHRASE):
    return shop.regime.read_certificate(data, passphrase, issuer=shop.site.issuer)


def refusal(*arguments):
    with pytest.raises(Invalid) as caught:
        read(*arguments)
    return caught.value.problems[0].code


@pytest.mark.filterwarnings("ignore:PKCS#12 bundle could not be parsed as DER")
def test_each_cipher_and_encoding_opens_with_its_passphrase_alone(shop, export):
    own = shop.site.credentials["signing"]
    rc2 = export("-legacy")
    for data in (export(), rc2, export(*TRIPLE_DES), with_open_length(rc2)):
        assert read(shop, data).private_pem == own.private_pem
        assert {refusal(shop, data, wrong) for wrong in ("", "contrasena 1")} == {
            "wrong_passphrase"
        }
    assert read(shop, export("-legacy", passphrase=""), "").subject == own.subject


def test_a_bundled_chain_signs_and_connects(shop, export, sandbox):
    credential = read(shop, export("-legacy"))
    assert credential.chain[0].issuer == credential.chain[-1].subject != credential.chain[0].subject
    shop.change(credentials={"signing": credential})
    record = shop.issue()
    [verdict] = shop.send(record)
    assert (verdict.outcome, codes(verdict)) == (Outcome.ACCEPTED, [])
    assert xmlsec_accepts(record.built.content, sandbox.addresses["SANDBOX_CA_FILE"])
    keys = [credential.public_pem]
    assert shop.regime.verify(record.built, public_keys=keys, previous_link=None) == []


def test_a_file_that_cannot_serve_says_why(shop, export, tmp_path):
    assert refusal(shop, export("-nokeys")) == "private_key_missing"
    assert refusal(shop, export()[:900]) == "certificate_unreadable"
    only_public = openssl("x509", "-in", "own.pem", "-outform", "DER", folder=tmp_path)
    assert refusal(shop, only_public) == "certificate_unreadable"
    short = ("-newkey", "rsa:1024", "-nodes", "-keyout", "-", "-subj", "/CN=Antiguo")
    assert refusal(shop, openssl("req", "-x509", *short, folder=tmp_path)) == "certificate_too_weak"
