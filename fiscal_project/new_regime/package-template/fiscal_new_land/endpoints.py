"""Where the authority is. Only the server's operator may change this, by `Operator.get`."""

from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.site import Environment, Site

SERVICE = "new_land_tax"
MADE_UP = Message("This regime's authority is made up. It works only in the sandbox.")


def base_url(site: Site) -> str:
    if site.environment != Environment.SANDBOX:
        raise SetupProblem(SERVICE, MADE_UP)
    return site.operator.sandbox(SERVICE)
