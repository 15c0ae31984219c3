"""Where ARCA's services are, and how to connect to them."""

from adapters.argentina.codes import SERVICE
from adapters.connections import Tls
from adapters.site import Environment, Site

WSAA, WSFE = "WSAA", "WSFE"

# The `arca.gov.ar` names of newer manuals do not resolve.
_OFFICIAL = {
    (WSAA, Environment.AUTHORITY_TEST): "https://wsaahomo.afip.gov.ar/ws/services/LoginCms",
    (WSAA, Environment.PRODUCTION): "https://wsaa.afip.gov.ar/ws/services/LoginCms",
    (WSFE, Environment.AUTHORITY_TEST): "https://wswhomo.afip.gov.ar/wsfev1/service.asmx",
    (WSFE, Environment.PRODUCTION): "https://servicios1.afip.gov.ar/wsfev1/service.asmx",
}
_SANDBOX_PATHS = {WSAA: "ws/services/LoginCms", WSFE: "wsfev1/service.asmx"}

# Production WSFEv1 picks a Diffie-Hellman group that OpenSSL refuses as too small. Offering no
# DHE suite avoids that group without lowering the security level.
CIPHERS = "ECDHE+AESGCM:ECDHE+CHACHA20:ECDHE+AES:AES128-SHA:!aNULL:!PSK"


def address(site: Site, endpoint: str) -> str:
    if site.environment == Environment.SANDBOX:
        return f"{site.operator.sandbox(SERVICE)}/{_SANDBOX_PATHS[endpoint]}"
    setting = f"ARCA_{endpoint}_URL_{site.environment.upper()}"
    return site.operator.get(setting, _OFFICIAL[endpoint, site.environment])


def tls(site: Site, endpoint: str) -> Tls:
    if site.environment == Environment.SANDBOX:
        return Tls()
    ciphers = site.operator.get(f"ARCA_{endpoint}_CIPHERS", CIPHERS)
    return Tls(ciphers=ciphers, ca_file=site.operator.get("ARCA_CA_FILE"))
