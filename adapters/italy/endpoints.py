"""Where the SdI is. Only the server's operator can change this."""

from adapters.italy.codes import SERVICE
from adapters.site import Environment, Operator

_OFFICIAL = {
    Environment.PRODUCTION: ("SDI_URL", "https://servizi.fatturapa.it/ricevi_file"),
    Environment.AUTHORITY_TEST: ("SDI_TEST_URL", "https://testservizi.fatturapa.it/ricevi_file"),
}


def url(environment: Environment, operator: Operator) -> str:
    if environment is Environment.SANDBOX:
        return f"{operator.sandbox(SERVICE, tls=True)}/ricevi_file"
    return operator.get(*_OFFICIAL[environment])


def ca_file(environment: Environment, operator: Operator) -> str:
    return operator.get("SANDBOX_CA_FILE" if environment is Environment.SANDBOX else "SDI_CA_FILE")
