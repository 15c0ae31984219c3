"""Taxpayers' keys, the Ministry's certificate file, and RS512 signatures."""

import hashlib
import json
import secrets
from base64 import b64decode, b64encode, urlsafe_b64decode, urlsafe_b64encode
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import Any, cast

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from sandbox.authority import LONG_AGO, new_key

DER = serialization.Encoding.DER
HEADER = {"alg": "RS512"}
TAXPAYERS = "hacienda.taxpayers"
"""The table of each NIT's `key` and `key_password`. The firmador reads it too."""


@cache
def key_for(nit: str) -> str:
    """PKCS#8 in base64. Remembered across resets, because making a key is slow."""
    plain = serialization.NoEncryption()
    return b64encode(
        new_key().private_bytes(DER, serialization.PrivateFormat.PKCS8, plain)
    ).decode()


@cache
def _load(key: str) -> rsa.RSAPrivateKey:
    der = b64decode(key)
    loaded = serialization.load_der_private_key(der, None, unsafe_skip_rsa_key_validation=True)
    return cast(rsa.RSAPrivateKey, loaded)


@cache
def _public(key: str) -> rsa.RSAPublicKey:
    return _load(key).public_key()


def certificate_file(nit: str, key: str, password: str, not_after: datetime) -> str:
    public = _public(key).public_bytes(DER, serialization.PublicFormat.SubjectPublicKeyInfo)
    gate = hashlib.sha512(password.encode()).hexdigest()
    halves = "".join(
        f"<{half}Key><keyType>{half.upper()}</keyType><algorithm>RSA</algorithm>"
        f"<encodied>{encoded}</encodied><format>{form}</format><clave>{gate}</clave></{half}Key>"
        for half, encoded, form in (
            ("public", b64encode(public).decode(), "X.509"),
            ("private", key, "PKCS#8"),
        )
    )
    return (
        f"<CertificadoMH><_id>{secrets.token_hex(12)}</_id><nit>{nit}</nit>{halves}"
        "<activo>true</activo><certificado><basicEstructure><validity>"
        f"<notBefore>{LONG_AGO.timestamp():.9f}</notBefore>"
        f"<notAfter>{not_after.timestamp():.9f}</notAfter>"
        "</validity></basicEstructure></certificado></CertificadoMH>"
    )


def sign(payload: bytes, key: str) -> str:
    parts = [json.dumps(HEADER, separators=(",", ":")).encode(), payload]
    message = b".".join(urlsafe_b64encode(part).rstrip(b"=") for part in parts)
    signature = _load(key).sign(message, padding.PKCS1v15(), hashes.SHA512())
    return (message + b"." + urlsafe_b64encode(signature).rstrip(b"=")).decode()


def is_signed_with(jws: str, key: str) -> bool:
    try:
        header, payload, signature = jws.split(".")
        message = f"{header}.{payload}".encode()
        _public(key).verify(_decode(signature), message, padding.PKCS1v15(), hashes.SHA512())
        return "=" not in jws and json.loads(_decode(header)) == HEADER
    except (ValueError, InvalidSignature):
        return False


def payload(jws: str) -> dict[str, Any]:
    """Empty where there is no JSON object to be found."""
    try:
        found = json.loads(_decode(jws.split(".")[1]), parse_float=Decimal)
    except (ValueError, IndexError):
        return {}
    return found if isinstance(found, dict) else {}


def _decode(text: str) -> bytes:
    return urlsafe_b64decode(text + "==")
