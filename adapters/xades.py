"""Enveloped XAdES signatures: BES, or EPES when a policy is given."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from lxml import etree
from signxml import CanonicalizationMethod, DigestAlgorithm
from signxml.util import long_to_bytes, xades_tag
from signxml.xades import (
    XAdESDataObjectFormat,
    XAdESSignatureConfiguration,
    XAdESSignaturePolicy,
    XAdESSigner,
    XAdESVerifier,
)

from adapters import xml
from adapters.credentials import Credential, load_public_key
from adapters.messages import Message

ALGORITHM = "RSA-SHA256"
_XMLDSIG = "http://www.w3.org/2000/09/xmldsig#"
_SIGNATURE = f"{{{_XMLDSIG}}}Signature"
_ds = xml.Builder(_XMLDSIG, {"ds": _XMLDSIG})


@dataclass(frozen=True, slots=True)
class Policy:
    identifier: str
    digest: str
    """The SHA-256 of the policy document, in Base64."""
    description: str = ""


@dataclass(frozen=True, slots=True)
class Signed:
    content: bytes
    """The whole file. Any change breaks it, indenting included."""
    signature_value: str
    """Base64 on one line. Ids are random, so signing again gives another value."""


def sign(
    root: xml.Element,
    credential: Credential,
    *,
    now: datetime,
    policy: Policy | None = None,
    role: str = "",
) -> Signed:
    """Sign a copy of `root`; the signature becomes its last child."""
    chain = _chain(credential.public_pem)
    signer = _Signer(now, policy, role)
    key_info = copy(_key_info(credential.public_pem))
    signed = signer.sign(root, key=credential.key, cert=list(chain), key_info=key_info)
    return Signed(xml.serialize(signed), signature_value(signed))


def signature_value(root: xml.Element) -> str:
    """Empty for an unsigned document."""
    return "".join(root.findtext(f"{_SIGNATURE}/{{*}}SignatureValue", "").split())


def verify(content: bytes, public_keys: Sequence[str]) -> list[str]:
    """The faults of a file that one of these PEM certificates should have signed.

    A certificate that has expired since is no fault: it is judged at the signing time.
    """
    try:
        signature = xml.parse(content).find(_SIGNATURE)
        if signature is None:
            return [Message("The document has no signature.")]
        signer = x509.load_der_x509_certificate(b64decode(xml.text(signature, "X509Certificate")))
        if not any(_chain(pem)[0] == signer for pem in public_keys if "BEGIN CERTIFICATE" in pem):
            return [
                Message("The document was signed with a certificate that is not the company's.")
            ]
        signed_at = datetime.fromisoformat(xml.text(signature, "SigningTime"))
        expected = XAdESSignatureConfiguration(verification_time=signed_at)
        XAdESVerifier().verify(content, x509_cert=signer, expect_config=expected)
    # On a damaged file signxml lets the errors of lxml, cryptography and Python itself through.
    except Exception as error:  # noqa: BLE001
        return [Message("The signature does not verify: %(reason)s", reason=error)]
    return []


@lru_cache(maxsize=1024)
def _chain(public_pem: str) -> tuple[x509.Certificate, ...]:
    return tuple(x509.load_pem_x509_certificates(public_pem.encode()))


@lru_cache(maxsize=1024)
def _key_info(public_pem: str) -> xml.Element:
    """Made once, since a chain stays locked while its next link is signed."""
    key = load_public_key(public_pem).public_numbers()
    numbers = (
        _ds(name, b64encode(long_to_bytes(number)).decode())
        for name, number in (("Modulus", key.n), ("Exponent", key.e))
    )
    certificates = (
        _ds("X509Certificate", b64encode(each.public_bytes(Encoding.DER)).decode())
        for each in _chain(public_pem)
    )
    return _ds(
        "KeyInfo", _ds("KeyValue", _ds("RSAKeyValue", numbers)), _ds("X509Data", certificates)
    )


class _Signer(XAdESSigner):
    def __init__(self, now: datetime, policy: Policy | None, role: str) -> None:
        self._now = now
        super().__init__(
            signature_policy=_policy_for_signxml(policy) if policy else None,
            claimed_roles=[role] if role else None,
            data_object_format=XAdESDataObjectFormat(Description="Invoice"),
            # The authorities' examples use inclusive 1.0. Exclusive C14N signs without an
            # error, but the result does not verify.
            c14n_algorithm=CanonicalizationMethod.CANONICAL_XML_1_0,
        )

    def get_root(self, data: xml.Element) -> xml.Element:
        """signxml would print and parse it, to shed a parent's namespaces. A root has none."""
        return copy(data)

    def add_signing_time(self, signed_signature_properties: Any, *_: Any, **__: Any) -> None:
        moment = etree.SubElement(signed_signature_properties, xades_tag("SigningTime"))
        moment.text = self._now.isoformat(timespec="seconds")


def _policy_for_signxml(policy: Policy) -> XAdESSignaturePolicy:
    return XAdESSignaturePolicy(
        policy.identifier, policy.description, DigestAlgorithm.SHA256, policy.digest
    )
