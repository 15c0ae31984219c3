"""Certificates and their private keys, read from the files that issuers hand out."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey, RSAPublicKey
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import pkcs12

from adapters.errors import Invalid
from adapters.messages import Message

PEM = serialization.Encoding.PEM


@dataclass(frozen=True, slots=True, kw_only=True)
class Credential:
    private_pem: str = field(repr=False)
    public_pem: str
    """The X.509 chain, own certificate first, or a bare public key where there is none."""
    subject: str
    issuer: str
    serial_number: str
    not_before: datetime
    not_after: datetime

    @property
    def key(self) -> RSAPrivateKey:
        return _load_key(self.private_pem)

    @property
    def chain(self) -> list[x509.Certificate]:
        return x509.load_pem_x509_certificates(self.public_pem.encode())


@lru_cache(maxsize=1024)
def _load_key(pem: str) -> RSAPrivateKey:
    # The key was checked on upload; checking it again would cost 47 ms.
    key = serialization.load_pem_private_key(
        pem.encode(), None, unsafe_skip_rsa_key_validation=True
    )
    return _rsa_only(key)


def load_public_key(public_pem: str) -> RSAPublicKey:
    data = public_pem.encode()
    if b"BEGIN CERTIFICATE" in data:
        key: object = x509.load_pem_x509_certificates(data)[0].public_key()
    else:
        key = serialization.load_pem_public_key(data)
    if not isinstance(key, RSAPublicKey):
        raise ValueError(Message("Not an RSA key."))
    return key


def private_pem(key: RSAPrivateKey) -> str:
    pkcs8 = serialization.PrivateFormat.PKCS8
    return key.private_bytes(PEM, pkcs8, serialization.NoEncryption()).decode()


def read_x509(data: bytes, passphrase: str) -> Credential:
    """Read a PKCS#12 file, or a PEM file that holds both the key and its certificate."""
    reader = _read_pem if b"-----BEGIN" in data else _read_pkcs12
    key, certificates = reader(data, passphrase.encode() or None)
    return credential_from(_rsa_only(key), certificates)


def credential_from(key: RSAPrivateKey, certificates: list[x509.Certificate]) -> Credential:
    own = next((each for each in certificates if each.public_key() == key.public_key()), None)
    if own is None:
        raise _bad_file(
            "certificate_mismatch", Message("No certificate in the file matches its key.")
        )
    chain = [own, *(each for each in certificates if each != own)]
    return Credential(
        private_pem=private_pem(key),
        public_pem="".join(each.public_bytes(PEM).decode() for each in chain),
        subject=own.subject.rfc4514_string(),
        issuer=own.issuer.rfc4514_string(),
        serial_number=format(own.serial_number, "X"),
        not_before=own.not_valid_before_utc,
        not_after=own.not_valid_after_utc,
    )


Contents = tuple[PrivateKeyTypes | None, list[x509.Certificate]]


def _read_pkcs12(data: bytes, password: bytes | None) -> Contents:
    try:
        key, own, others = pkcs12.load_key_and_certificates(data, password)
    except (ValueError, UnsupportedAlgorithm) as error:
        if "password" in str(error).lower():
            raise _wrong_passphrase() from error
        message = Message("This is not a PKCS#12 (.p12, .pfx) or PEM file with a private key.")
        raise _bad_file("certificate_unreadable", message) from error
    return key, [own, *others] if own else others


def _read_pem(data: bytes, password: bytes | None) -> Contents:
    if b"PRIVATE KEY-----" not in data:
        return None, []
    encrypted = b"ENCRYPTED" in data
    try:
        certificates = x509.load_pem_x509_certificates(data)
    except ValueError as error:
        message = Message("The PEM file must hold the certificate as well as the key.")
        raise _bad_file("certificate_unreadable", message) from error
    try:
        key = serialization.load_pem_private_key(data, password if encrypted else None)
    except (ValueError, TypeError, UnsupportedAlgorithm) as error:
        unreadable = _bad_file("certificate_unreadable", Message("The private key cannot be read."))
        raise (_wrong_passphrase() if encrypted else unreadable) from error
    return key, certificates


def _rsa_only(key: PrivateKeyTypes | None) -> RSAPrivateKey:
    if key is None:
        message = Message("The file holds no private key. Export it again with the key included.")
        raise _bad_file("private_key_missing", message)
    if not isinstance(key, RSAPrivateKey):
        raise _bad_file("key_type_unsupported", Message("The private key must be an RSA key."))
    return key


def _bad_file(code: str, message: str) -> Invalid:
    return Invalid.at("certificate", code, message)


def _wrong_passphrase() -> Invalid:
    return Invalid.at(
        "passphrase", "wrong_passphrase", Message("The passphrase does not open this file.")
    )
