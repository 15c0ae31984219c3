"""The sandbox's certification authority, for its own TLS port and for test taxpayers."""

import ipaddress
import ssl
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import cast

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

PEM = serialization.Encoding.PEM
NAME = x509.Name.from_rfc4514_string("CN=Fiscal sandbox CA,OU=No legal value,O=Fiscal,C=ES")
SUBJECT_ATTRIBUTES = {"serialNumber": x509.NameOID.SERIAL_NUMBER}
# Wide enough for any date to which the sandbox's clock is set.
LONG_AGO = datetime(2020, 1, 1, tzinfo=UTC)
FAR_AHEAD = datetime(2060, 1, 1, tzinfo=UTC)

Identity = tuple[rsa.RSAPrivateKey, x509.Certificate]


def new_key() -> rsa.RSAPrivateKey:
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


def as_pem(key: rsa.RSAPrivateKey, certificate: x509.Certificate) -> bytes:
    plain = serialization.NoEncryption()
    private = key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, plain)
    return private + certificate.public_bytes(PEM)


class CertificateAuthority:
    def __init__(self, folder: Path) -> None:
        self._issued_keys: list[rsa.RSAPrivateKey] = []
        self._spare_keys: list[rsa.RSAPrivateKey] = []
        self.certificate_file = folder / "ca.pem"
        self._server_file = folder / "server.key.pem"
        own_file = folder / "ca.key.pem"
        if not own_file.exists():
            self._key = new_key()
            _write_private(own_file, as_pem(self._key, self._sign(NAME, self._key, is_ca=True)))
        own = own_file.read_bytes()
        self._key = cast(rsa.RSAPrivateKey, serialization.load_pem_private_key(own, None))
        self.certificate = x509.load_pem_x509_certificate(own)
        self.certificate_file.write_bytes(self.certificate.public_bytes(PEM))
        _write_private(self._server_file, as_pem(*self._issue_server()))

    def issue(self, subject: str, *, now: datetime, days: float = 730) -> Identity:
        """A taxpayer's key and certificate. Negative `days` gives one that has expired."""
        key = self._spare_keys.pop() if self._spare_keys else new_key()
        self._issued_keys.append(key)
        name = x509.Name.from_rfc4514_string(subject, SUBJECT_ATTRIBUTES)
        return key, self._sign(name, key, not_after=now + timedelta(days=days))

    def reset(self) -> None:
        """The keys of forgotten taxpayers serve new ones, because making a key is slow."""
        self._spare_keys += reversed(self._issued_keys)
        self._issued_keys = []

    def has_issued(self, certificate: x509.Certificate) -> bool:
        try:
            certificate.verify_directly_issued_by(self.certificate)
        except (ValueError, TypeError, InvalidSignature):
            return False
        return True

    def server_context(self) -> ssl.SSLContext:
        """Asks for a client certificate. Each service decides what its absence means."""
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=self.certificate_file)
        context.load_cert_chain(self._server_file)
        context.verify_mode = ssl.CERT_OPTIONAL
        return context

    def _issue_server(self) -> Identity:
        key = new_key()
        loopback = x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
        subject = x509.Name.from_rfc4514_string("CN=Fiscal sandbox")
        return key, self._sign(subject, key, hosts=[x509.DNSName("localhost"), loopback])

    def _sign(
        self,
        subject: x509.Name,
        key: rsa.RSAPrivateKey,
        *,
        not_after: datetime = FAR_AHEAD,
        is_ca: bool = False,
        hosts: list[x509.GeneralName] | None = None,
    ) -> x509.Certificate:
        usage = x509.KeyUsage(True, True, not is_ca, False, False, is_ca, is_ca, False, False)
        issuer_id = x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key())
        builder = (
            x509.CertificateBuilder(NAME, subject, key.public_key(), x509.random_serial_number())
            .not_valid_before(LONG_AGO)
            .not_valid_after(not_after)
            .add_extension(x509.BasicConstraints(is_ca, None), critical=True)
            .add_extension(usage, critical=True)
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
            .add_extension(issuer_id, critical=False)
        )
        if hosts:
            builder = builder.add_extension(x509.SubjectAlternativeName(hosts), critical=False)
        return builder.sign(self._key, hashes.SHA256())


def _write_private(path: Path, content: bytes) -> None:
    path.touch(mode=0o600)
    path.write_bytes(content)
