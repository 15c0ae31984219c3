"""Where e-conomic is. Only the server's operator can change that."""

from dataclasses import dataclass

from adapters.site import Environment, Operator

SERVICE = "economic"
DOCUMENTS_PATH = "/documentsapi/v4.0.1/AttachedDocuments"

_PATH_CODES = {ord(character): f"_{code}_" for code, character in enumerate("<>*%:&/\\_ ?.#+")}


@dataclass(frozen=True, slots=True)
class Hosts:
    rest: str
    apis: str
    """The newer services, which take the same tokens."""


def hosts_for(environment: str, operator: Operator) -> Hosts:
    """e-conomic has no test service: trial agreements live on the same hosts."""
    if environment == Environment.SANDBOX:
        return Hosts(operator.sandbox(SERVICE), operator.sandbox(SERVICE))
    return Hosts(
        operator.get("ECONOMIC_URL", "https://restapi.e-conomic.com").rstrip("/"),
        operator.get("ECONOMIC_APIS_URL", "https://apis.e-conomic.com").rstrip("/"),
    )


def in_path(identifier: str) -> str:
    """e-conomic's own escaping: the year 2025/2026 is `2025_6_2026`."""
    return identifier.translate(_PATH_CODES)
