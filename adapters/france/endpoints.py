"""Where the services are. Approved platforms have no national address: the operator gives it."""

from dataclasses import dataclass

from adapters.document import Facts
from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.site import Environment, Site

PLATFORM, CHORUS_PRO = "france", "chorus_pro"

_PISTE = {
    Environment.PRODUCTION: (
        "https://api.piste.gouv.fr/cpro",
        "https://oauth.piste.gouv.fr/api/oauth/token",
    ),
    Environment.AUTHORITY_TEST: (
        "https://sandbox-api.piste.gouv.fr/cpro",
        "https://sandbox-oauth.piste.gouv.fr/api/oauth/token",
    ),
}


@dataclass(frozen=True, slots=True)
class Endpoint:
    service: str
    url: str
    token_url: str


def platform_service(config: Facts) -> str:
    """Each platform has a circuit of its own."""
    return f"{PLATFORM}:{config['platform']}" if config.get("platform") else PLATFORM


def platform_setting(site: Site, name: str) -> str:
    """The name of one of the operator's settings for the platform that the company chose."""
    chosen = site.config.get("platform", "").upper()
    return f"{_prefix(site)}_PLATFORM_{name}" + (f"_{chosen}" if chosen else "")


def platform(site: Site) -> Endpoint:
    service = platform_service(site.config)
    if site.environment == Environment.SANDBOX:
        base = site.operator.sandbox(PLATFORM)
        return Endpoint(service, f"{base}/flow-service", f"{base}/oauth2/token")
    names = [platform_setting(site, name) for name in ("URL", "TOKEN_URL")]
    url, token_url = map(site.operator.get, names)
    if not (url and token_url):
        wanted = " and ".join(f"FISCAL_{name}" for name in names)
        raise SetupProblem(
            service,
            Message(
                "No approved platform is set up. The operator sets %(settings)s.", settings=wanted
            ),
        )
    return Endpoint(service, url.rstrip("/").removesuffix("/v1"), token_url)


def chorus_pro(site: Site) -> Endpoint:
    if site.environment == Environment.SANDBOX:
        base = site.operator.sandbox(PLATFORM)
        return Endpoint(CHORUS_PRO, f"{base}/cpro", f"{base}/api/oauth/token")
    url, token_url = _PISTE[site.environment]
    return Endpoint(
        CHORUS_PRO,
        site.operator.get(f"{_prefix(site)}_CHORUS_URL", url).rstrip("/"),
        site.operator.get(f"{_prefix(site)}_CHORUS_TOKEN_URL", token_url),
    )


def _prefix(site: Site) -> str:
    return "FRANCE" if site.environment == Environment.PRODUCTION else "FRANCE_TEST"
