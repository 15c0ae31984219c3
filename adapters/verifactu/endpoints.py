"""AEAT's addresses and namespaces. Only the operator's settings can change an address."""

from cryptography import x509

from adapters.credentials import Credential
from adapters.site import Environment, Site

SERVICE = "aeat"
NAMESPACES = (
    "https://www2.agenciatributaria.gob.es"
    "/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/"
)
_SOAP_PATH = "/wlpl/TIKE-CONT/ws/SistemaFacturacion/VerifactuSOAP"
_QR_PATH = "/wlpl/TIKE-CONT/ValidarQR"
_ADDRESSES = {
    "AEAT_URL": f"https://www1.agenciatributaria.gob.es{_SOAP_PATH}",
    "AEAT_SEAL_URL": f"https://www10.agenciatributaria.gob.es{_SOAP_PATH}",
    "AEAT_QR_URL": f"https://www2.agenciatributaria.gob.es{_QR_PATH}",
    "AEAT_TEST_URL": f"https://prewww1.aeat.es{_SOAP_PATH}",
    "AEAT_TEST_SEAL_URL": f"https://prewww10.aeat.es{_SOAP_PATH}",
    "AEAT_TEST_QR_URL": f"https://prewww2.aeat.es{_QR_PATH}",
}
_ORGANIZATION_ID = x509.ObjectIdentifier("2.5.4.97")


def soap_url(site: Site, credential: Credential) -> str:
    if site.environment == Environment.SANDBOX:
        return site.operator.sandbox(SERVICE, tls=True) + _SOAP_PATH
    return _address(site, "SEAL_URL" if is_seal(credential) else "URL")


def qr_url(site: Site) -> str:
    return _address(site, "QR_URL")


def is_seal(credential: Credential) -> bool:
    """A seal names an organization and no person (ETSI EN 319 412-3)."""
    names = {attribute.oid for attribute in credential.chain[0].subject}
    person = {x509.NameOID.GIVEN_NAME, x509.NameOID.SURNAME, x509.NameOID.PSEUDONYM}
    return _ORGANIZATION_ID in names and not names & person


def _address(site: Site, name: str) -> str:
    setting = f"AEAT_{name}" if site.environment == Environment.PRODUCTION else f"AEAT_TEST_{name}"
    return site.operator.get(setting, _ADDRESSES[setting])
