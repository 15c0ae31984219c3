"""Proving that a pushed notification comes from the SdI."""

from base64 import b64decode
from hmac import compare_digest
from pathlib import Path
from urllib.parse import unquote

from cryptography import x509
from cryptography.exceptions import InvalidSignature

from adapters import xades, xml
from adapters.credentials import PEM
from adapters.inbound import Push
from adapters.italy import soap
from adapters.site import Environment, Operator

SECRET_HEADER, CERTIFICATE_HEADER = "X-Proxy-Secret", "X-Client-Certificate"
SANDBOX_SIGNER = "CN=Sistema di Interscambio,O=Fiscal sandbox"
_PINNED = {
    Environment.PRODUCTION: "SDI_CALLER_CERTIFICATE_FILE",
    Environment.AUTHORITY_TEST: "SDI_TEST_CALLER_CERTIFICATE_FILE",
}


def is_authentic(push: Push, operator: Operator) -> bool:
    if push.environment is Environment.SANDBOX:
        return _is_signed_by_the_sandbox(push, operator)
    return _is_vouched_for_by_the_proxy(push, operator)


def _is_vouched_for_by_the_proxy(push: Push, operator: Operator) -> bool:
    """The proxy ends TLS and forwards the client certificate. A certificate is public, so only
    the secret shows that the header is the proxy's own.
    """
    secret, pinned = operator.get("SDI_PROXY_SECRET"), operator.get(_PINNED[push.environment])
    given = push.headers.get(SECRET_HEADER, "")
    if not (secret and pinned and compare_digest(given.encode(), secret.encode())):
        return False
    forwarded = unquote(push.headers.get(CERTIFICATE_HEADER, ""))
    try:
        # nginx forwards URL-encoded PEM; Caddy and HAProxy forward Base64 DER.
        caller = _certificates(forwarded.encode() if "-----" in forwarded else b64decode(forwarded))
    except ValueError:
        return False
    return caller[0] in _certificates(Path(pinned).read_bytes())


def _is_signed_by_the_sandbox(push: Push, operator: Operator) -> bool:
    """No proxy stands before the sandbox, so the signature on its notification is checked."""
    if not (ca_file := operator.get("SANDBOX_CA_FILE")):
        return False
    try:
        content = soap.read(push.headers.get("Content-Type", ""), push.body).file()
        [signer] = _certificates(b64decode(xml.text(xml.parse(content), "X509Certificate")))
        signer.verify_directly_issued_by(_certificates(Path(ca_file).read_bytes())[0])
    except (ValueError, TypeError, InvalidSignature):
        return False
    is_the_sdi = signer.subject.rfc4514_string() == SANDBOX_SIGNER
    return is_the_sdi and not xades.verify(content, [signer.public_bytes(PEM).decode()])


def _certificates(data: bytes) -> list[x509.Certificate]:
    try:
        if b"-----BEGIN" in data:
            return x509.load_pem_x509_certificates(data)
        return [x509.load_der_x509_certificate(data)]
    except x509.InvalidVersion as error:
        raise ValueError(str(error)) from None
