"""Reads the Ministry's `<nit>.crt`, which is XML and holds the private key unencrypted."""

import hashlib
import hmac
from base64 import b64decode
from datetime import UTC, datetime

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey

from adapters import xml
from adapters.credentials import PEM, Credential, private_pem
from adapters.errors import Invalid
from adapters.messages import Message

CERTIFICATE_TYPE = "signing"
_VALIDITY = "certificado/basicEstructure/validity"


def read_certificate(data: bytes, passphrase: str, *, nit: str) -> Credential:
    try:
        root = xml.parse(data)
        key = _private_key(root.findtext("privateKey/encodied", ""))
        not_before = _moment(root.findtext(f"{_VALIDITY}/notBefore", ""))
        not_after = _moment(root.findtext(f"{_VALIDITY}/notAfter", ""))
    except (ValueError, TypeError, OverflowError, OSError, UnsupportedAlgorithm) as error:
        message = Message(
            "This is not Hacienda's certificate. Upload the <NIT>.crt file from its portal."
        )
        raise Invalid.at("certificate", "certificate_unreadable", message) from error
    gate = root.findtext("privateKey/clave", "").strip().lower().encode()
    if not hmac.compare_digest(gate, hashlib.sha512(passphrase.encode()).hexdigest().encode()):
        message = Message("The passphrase is not this certificate's private key password.")
        raise Invalid.at("passphrase", "wrong_passphrase", message)
    holder = root.findtext("nit", "").strip()
    if holder.zfill(14) != nit.zfill(14):
        message = Message(
            "The certificate belongs to NIT %(holder)s, not to %(nit)s.",
            holder=holder[:20],
            nit=nit,
        )
        raise Invalid.at("certificate", "certificate_mismatch", message)
    public = key.public_key().public_bytes(PEM, serialization.PublicFormat.SubjectPublicKeyInfo)
    return Credential(
        private_pem=private_pem(key),
        public_pem=public.decode(),
        subject=f"serialNumber={holder},C=SV",
        issuer="O=Ministerio de Hacienda,C=SV",
        serial_number=root.findtext("_id", "").strip()[:64] or holder,
        not_before=not_before,
        not_after=not_after,
    )


def _private_key(encoded: str) -> RSAPrivateKey:
    key = serialization.load_der_private_key(b64decode(encoded), None)
    if not isinstance(key, RSAPrivateKey):
        raise ValueError(Message("Not an RSA key."))
    return key


def _moment(epoch_seconds: str) -> datetime:
    return datetime.fromtimestamp(int(float(epoch_seconds)), UTC)
