"""The regimes that exist. Each is imported on first use, to keep processes small."""

from functools import cache
from pkgutil import resolve_name

from adapters.contract import Regime
from adapters.document import Facts
from adapters.errors import Invalid
from adapters.messages import Message

REGIMES = {
    "el_salvador": "adapters.el_salvador.regime:ElSalvador",
    "argentina": "adapters.argentina.regime:Argentina",
    "verifactu": "adapters.verifactu.regime:Verifactu",
    "ticketbai": "adapters.ticketbai.regime:TicketBai",
    "italy": "adapters.italy.regime:Italy",
    "france": "adapters.france.regime:France",
}

BY_COUNTRY = {
    "SV": ("el_salvador",),
    "AR": ("argentina",),
    "ES": ("verifactu", "ticketbai"),
    "IT": ("italy",),
    "FR": ("france",),
}


@cache
def regime_class(name: str) -> type[Regime]:
    found: type[Regime] = resolve_name(REGIMES[name])
    return found


def regime_name_for(country: str, country_config: Facts) -> str:
    """Where a country has several regimes, `system` chooses; the first is the default."""
    if country not in BY_COUNTRY:
        message = Message("Supported countries: %(countries)s.", countries=", ".join(BY_COUNTRY))
        raise Invalid.at("country", "country_unsupported", message)
    names = BY_COUNTRY[country]
    chosen: str = country_config.get("system") or names[0]
    if chosen not in names:
        raise Invalid.at(
            "country_config.system",
            "invalid",
            Message("Give one of: %(choices)s.", choices=", ".join(names)),
        )
    return chosen
