import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import pytest

from adapters import xades, xml
from adapters.credentials import credential_from
from sandbox.authority import CertificateAuthority

NOW = datetime(2026, 3, 1, 12, tzinfo=UTC)
POLICY = xades.Policy("https://example.com/policy", "4Vk3uExj7tGn9DyUCPDsV9HRmK6KZfYdRiW3StOjcQA=")


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return CertificateAuthority(tmp_path_factory.mktemp("ca"))


def issue(authority, name, *, now=NOW, days=20 * 365):
    key, certificate = authority.issue(f"CN={name}", now=now, days=days)
    return credential_from(key, [certificate])


@pytest.fixture(scope="module")
def credential(authority):
    return issue(authority, "Firma di Esempio")


def invoice():
    root, plain = xml.Builder("urn:example", {"p": "urn:example"}), xml.Builder()
    return root("Invoice", plain("Text", "Caffè & <ñ>\r\n"), plain("Total", "10.00"))


def test_a_signed_file_verifies_and_the_input_is_left_alone(credential):
    root = invoice()
    signed = xades.sign(root, credential, now=NOW)
    assert xades.verify(signed.content, [credential.public_pem]) == []
    assert xades.signature_value(xml.parse(signed.content)) == signed.signature_value != ""
    assert xades.signature_value(root) == ""


def test_time_policy_and_role_are_among_the_signed_properties(credential):
    signed = xades.sign(invoice(), credential, now=NOW, policy=POLICY, role="Supplier")
    properties = xml.find(xml.parse(signed.content), "SignedProperties")
    assert xml.text(properties, "SigningTime") == "2026-03-01T12:00:00+00:00"
    assert xml.text(properties, "SigPolicyId/Identifier") == POLICY.identifier
    assert xml.text(properties, "SigPolicyHash/DigestValue") == POLICY.digest
    assert xml.text(properties, "ClaimedRole") == "Supplier"


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"10.00", b"11.00"), (b"T12:00", b"T13:00"), (b"<Total>", b" <Total>"), (b"</p:", b"</")],
)
def test_any_change_is_a_fault(credential, old, new):
    content = xades.sign(invoice(), credential, now=NOW).content
    [fault] = xades.verify(content.replace(old, new), [credential.public_pem])
    assert "does not verify" in fault


def test_a_missing_signature_and_a_stranger_are_faults(authority, credential):
    known = [credential.public_pem]
    assert xades.verify(xml.serialize(invoice()), known) == ["The document has no signature."]
    signed = xades.sign(invoice(), issue(authority, "Stranger"), now=NOW)
    assert "not the company's" in xades.verify(signed.content, known)[0]


def test_a_certificate_is_judged_at_the_signing_time(authority):
    expired = issue(authority, "Old", days=1)
    in_time = xades.sign(invoice(), expired, now=NOW)
    late = xades.sign(invoice(), expired, now=NOW + timedelta(days=2))
    assert xades.verify(in_time.content, [expired.public_pem]) == []
    assert xades.verify(late.content, [expired.public_pem]) != []


@pytest.mark.skipif(not shutil.which("xmlsec1"), reason="xmlsec1 is not installed")
def test_another_implementation_accepts_the_signature(authority, credential, tmp_path):
    file = tmp_path / "signed.xml"
    file.write_bytes(xades.sign(invoice(), credential, now=NOW, policy=POLICY).content)
    ids = ["--id-attr:Id", "SignedProperties", "--id-attr:Id", "KeyInfo"]
    command = ["xmlsec1", "--verify", "--trusted-pem", authority.certificate_file, *ids, file]
    result = subprocess.run(command, capture_output=True, check=False)
    assert result.returncode == 0, result.stderr
