"""Where the Ministry and the firmador are. Only the server's operator can change that."""

from adapters.el_salvador.codes import FIRMADOR, HACIENDA
from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.site import Environment, Site

TRY_SECONDS = 8
"""Manual Técnico 3.3."""
BULK_SECONDS = 15
PUBLIC_QUERY = "https://admin.factura.gob.sv/consultaPublica"


def hacienda(site: Site) -> str:
    if site.environment == Environment.SANDBOX:
        return site.operator.sandbox(HACIENDA)
    if site.environment == Environment.PRODUCTION:
        return site.operator.get("HACIENDA_URL", "https://api.dtes.mh.gob.sv").rstrip("/")
    return site.operator.get("HACIENDA_TEST_URL", "https://apitest.dtes.mh.gob.sv").rstrip("/")


def firmador(site: Site) -> str:
    if site.environment == Environment.SANDBOX:
        return f"{site.operator.sandbox(FIRMADOR)}/firmardocumento/"
    # A firmador holds one certificate per NIT, and test certificates differ from real ones.
    name = "FIRMADOR_URL" if site.environment == Environment.PRODUCTION else "FIRMADOR_TEST_URL"
    if not site.operator.get(name):
        raise SetupProblem(
            FIRMADOR, Message("The server's operator has not set FISCAL_%(name)s.", name=name)
        )
    return site.operator.get(name).rstrip("/") + "/"
