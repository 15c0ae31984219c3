"""WSAA: checks a signed login request and issues a ticket."""

import re
import secrets
from base64 import b64decode, b64encode
from datetime import datetime, timedelta
from hashlib import new as new_hash
from typing import Any

from asn1crypto import cms
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from lxml import etree

from sandbox.argentina import soap
from sandbox.argentina.tables import ARGENTINE_TIME
from sandbox.messages import Refusal, Request, Response
from sandbox.service import Service, route

NAMESPACE = "http://wsaa.view.sua.dvadac.desein.afip.gov"
TICKET_LIFE = timedelta(hours=12)
_DAY = timedelta(hours=24)
_HASHES: dict[str, hashes.HashAlgorithm] = {"sha1": hashes.SHA1(), "sha256": hashes.SHA256()}


def _refuse(code: str, text: str) -> Refusal:
    return soap.fault(text, f"ns1:{code}")


class Login(Service):
    @route("POST", "/ws/services/LoginCms")
    def login(self, request: Request) -> Response:
        sent = soap.body_of(request)
        if "SOAPAction" not in request.headers or sent.tag != f"{{{NAMESPACE}}}loginCms":
            raise soap.fault("Expected loginCms and a SOAPAction header.")
        now = self.world.now().astimezone(ARGENTINE_TIME)
        certificate, content = _open(sent.findtext(f"{{{NAMESPACE}}}in0") or "")
        self._check_certificate(certificate, now)
        _check_request(content, now)
        serials = certificate.subject.get_attributes_for_oid(x509.NameOID.SERIAL_NUMBER)
        cuit = str(serials[0].value).removeprefix("CUIT ") if serials else ""
        if cuit not in self.table("taxpayers"):
            raise _refuse("coe.notAuthorized", "Computador no autorizado a acceder al servicio")
        self._hold_off(certificate, now)
        ticket = etree.tostring(self._issue(certificate, cuit, now), encoding="unicode")
        returned = {"loginCmsReturn": f'<?xml version="1.0" encoding="UTF-8"?>\n{ticket}'}
        return soap.respond(soap.element("loginCmsResponse", returned, NAMESPACE))

    def ticket_error(self, auth: dict[str, Any] | None) -> soap.Note | None:
        if auth is None:
            return 500, "Campo Auth no fue ingresado o esta mal formado."
        ticket = self.table("tickets").get(auth.get("Token", ""))
        if ticket is None or ticket["sign"] != auth.get("Sign"):
            return 600, "ValidacionDeToken: Error al verificar hash"
        if ticket["expires"] <= self.world.now().timestamp():
            return 600, "ValidacionDeToken: No validaron las fechas del token"
        if ticket["cuit"] != str(auth["Cuit"]):
            return 601, "CUIT representada no incluida en token."
        return None

    def _check_certificate(self, certificate: x509.Certificate, now: datetime) -> None:
        if now < certificate.not_valid_before_utc:
            raise _refuse("cms.cert.invalid", "Certificado con fecha de generacion posterior")
        if now > certificate.not_valid_after_utc:
            raise _refuse("cms.cert.expired", "Certificado expirado")
        if not self.world.ca.has_issued(certificate):
            raise _refuse("cms.cert.untrusted", "Certificado no emitido por AC de confianza")

    def _hold_off(self, certificate: x509.Certificate, now: datetime) -> None:
        logins, key = self.table("logins"), str(certificate.serial_number)
        if 0 <= now.timestamp() - logins.get(key, 0) < self.options["login_hold_off"]:
            text = "El CEE ya posee un TA valido para el acceso al WSN solicitado"
            raise _refuse("coe.alreadyAuthenticated", text)
        logins[key] = now.timestamp()

    def _issue(self, certificate: x509.Certificate, cuit: str, now: datetime) -> etree._Element:
        token, sign = (b64encode(secrets.token_bytes(96)).decode() for _ in range(2))
        expires = now + TICKET_LIFE
        self.table("tickets")[token] = {"sign": sign, "cuit": cuit, "expires": expires.timestamp()}
        header = {
            "source": "CN=wsaa, O=Sandbox, C=AR",
            "destination": certificate.subject.rfc4514_string(),
            "uniqueId": secrets.randbits(32),
            "generationTime": now.isoformat(timespec="milliseconds"),
            "expirationTime": expires.isoformat(timespec="milliseconds"),
        }
        content = {"header": header, "credentials": {"token": token, "sign": sign}}
        ticket = soap.element("loginTicketResponse", content, "")
        ticket.set("version", "1.0")
        return ticket


def _open(encoded: str) -> tuple[x509.Certificate, bytes]:
    """The signer and the content of a CMS SignedData whose signature holds."""
    try:
        der = b64decode("".join(encoded.split()), validate=True)
    except ValueError:
        raise _refuse("cms.bad.base64", "No se puede decodificar el BASE64") from None
    try:
        signed = cms.ContentInfo.load(der, strict=True)["content"]
        signer, content = signed["signer_infos"][0], signed["encap_content_info"]["content"].native
        serial = signer["sid"].chosen["serial_number"].native
        held = [x509.load_der_x509_certificate(c.dump()) for c in signed["certificates"] or ()]
    except (ValueError, TypeError, LookupError):
        raise _refuse("cms.bad", "El CMS no es valido") from None
    certificate = next((each for each in held if each.serial_number == serial), None)
    if certificate is None:
        raise _refuse("cms.cert.notFound", "No se ha encontrado certificado de firma en el CMS")
    if not content or not _signature_holds(signer, certificate, content):
        raise _refuse("cms.sign.invalid", "Firma invalida o algoritmo no soportado")
    return certificate, content


def _signature_holds(signer: Any, certificate: x509.Certificate, content: bytes) -> bool:
    algorithm, key = signer["digest_algorithm"]["algorithm"].native, certificate.public_key()
    if algorithm not in _HASHES or not isinstance(key, rsa.RSAPublicKey):
        return False
    if attributes := signer["signed_attrs"]:
        digests = [
            a["values"][0].native for a in attributes if a["type"].native == "message_digest"
        ]
        if digests != [new_hash(algorithm, content).digest()]:
            return False
        # RFC 5652, 5.4: the attributes are signed as a SET, without their implicit tag.
        content = attributes.untag().dump()
    try:
        key.verify(signer["signature"].native, content, padding.PKCS1v15(), _HASHES[algorithm])
    except InvalidSignature:
        return False
    return True


def _check_request(content: bytes, now: datetime) -> None:
    try:
        request = soap.parse(content)
        made, expires = (
            datetime.fromisoformat(request.findtext(f"header/{name}") or "")
            for name in ("generationTime", "expirationTime")
        )
        made, expires = (t if t.tzinfo else t.replace(tzinfo=now.tzinfo) for t in (made, expires))
        unique_id = request.findtext("header/uniqueId") or ""
        if request.tag != "loginTicketRequest" or not re.fullmatch("[0-9]+", unique_id):
            raise ValueError
    except (ValueError, etree.XMLSyntaxError):
        raise _refuse("xml.bad", "No se ha podido interpretar el XML contra el SCHEMA") from None
    broken = {
        "xml.bad": int(unique_id) >= 2**32,
        "xml.version.notSupported": request.get("version") != "1.0",
        "xml.generationTime.invalid": not now - _DAY <= made <= now,
        "xml.expirationTime.expired": expires <= now,
        "xml.expirationTime.invalid": expires > now + _DAY,
        "wsn.notFound": request.findtext("service") != "wsfe",
    }
    for code, is_broken in broken.items():
        if is_broken:
            raise _refuse(code, "El pedido de acceso no es valido")
