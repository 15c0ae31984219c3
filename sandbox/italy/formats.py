"""The checks that come before an invoice is read: its format and its signature."""

from base64 import b64decode
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from cryptography import x509
from lxml import etree
from signxml.exceptions import SignXMLException
from signxml.xades import XAdESSignatureConfiguration, XAdESVerifier

from sandbox.italy import structure
from sandbox.italy.structure import Element
from sandbox.world import World

Error = tuple[str, str]
"""A code and its description."""

_NAMESPACE = "{http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/"
_ORDINARY = _NAMESPACE + "v1.2}FatturaElettronica"
_SIMPLIFIED = _NAMESPACE + "v1.0}FatturaElettronicaSemplificata"
_FORMATS = {
    _ORDINARY: (structure.ORDINARY, ("FPR12", "FPA12"), "Schema_VFPR12_v1.2.3.xsd"),
    _SIMPLIFIED: (structure.SIMPLIFIED, ("FSM10",), "Schema_VFSM10_v1.0.2.xsd"),
}


def parse(data: bytes) -> Element | None:
    try:
        return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError:
        return None


def format_errors(root: Element | None, reference: Path | None) -> list[Error]:
    faults = list(_format_faults(root, reference))
    errors = [("00200", f"File non conforme al formato: {fault}"[:255]) for fault in faults[:50]]
    return [*errors, ("00201", "Più di 50 errori di formato")] if len(faults) > 50 else errors


def _format_faults(root: Element | None, reference: Path | None) -> Iterator[str]:
    if root is None or root.tag not in _FORMATS:
        yield "non è una fattura elettronica"
        return
    models, versions, schema_file = _FORMATS[str(root.tag)]
    faults = list(structure.faults(root, models))
    if root.get("versione") not in versions:
        faults.append("attributo versione non valido")
    for each in root.iterfind(".//TipoDocumento"):
        if (each.text in ("TD07", "TD08", "TD09")) != (root.tag == _SIMPLIFIED):
            faults.append("TipoDocumento: valore non valido")
    if reference and not faults:
        schema = _schema(reference / "italy" / "xsd" / schema_file)
        faults = [] if schema.validate(root) else str(schema.error_log).splitlines()
    yield from faults


@cache
def _schema(path: Path) -> etree.XMLSchema:
    return etree.XMLSchema(file=str(path))


def signature_error(data: bytes, root: Element, world: World) -> Error | None:
    signature = root.find("{http://www.w3.org/2000/09/xmldsig#}Signature")
    if signature is None:
        is_required = root.get("versione") == "FPA12"
        return ("00102", "File non integro (firma assente)") if is_required else None
    if not (stated := signature.findtext(".//{*}SigningTime")):
        return "00103", "La firma digitale manca del riferimento temporale"
    try:
        signed_at = datetime.fromisoformat(stated).astimezone(UTC)
        encoded = signature.findtext(".//{*}X509Certificate", "")
        certificate = x509.load_der_x509_certificate(b64decode(encoded))
        if error := _certificate_error(certificate, signed_at, world):
            return error
        expected = XAdESSignatureConfiguration(expect_references=True, verification_time=signed_at)
        XAdESVerifier().verify(data, x509_cert=certificate, expect_config=expected)
    except (SignXMLException, etree.LxmlError, ValueError):
        return "00102", "File non integro (firma non valida)"
    return None


def _certificate_error(
    certificate: x509.Certificate, signed_at: datetime, world: World
) -> Error | None:
    if not world.ca.has_issued(certificate):
        return "00104", "CA non affidabile"
    if certificate.not_valid_after_utc < signed_at:
        return "00100", "Certificato di firma scaduto"
    # A minute's grace, since the sandbox's clock can be set apart from the signer's.
    if (signed_at - world.now()).total_seconds() > 60:
        return "00105", "Il riferimento temporale della firma non è coerente"
    return None
