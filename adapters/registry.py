"""The regimes that exist: our own, and those that installed packages add by an entry point.

Our own are imported on first use, to keep processes small.
"""

from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from pkgutil import resolve_name

from adapters.contract import Regime
from adapters.document import Facts
from adapters.errors import Invalid
from adapters.messages import Message

ENTRY_POINTS = "fiscal.regimes"

BUILT_IN = {
    "el_salvador": ("SV", "adapters.el_salvador.regime:ElSalvador"),
    "argentina": ("AR", "adapters.argentina.regime:Argentina"),
    "verifactu": ("ES", "adapters.verifactu.regime:Verifactu"),
    "ticketbai": ("ES", "adapters.ticketbai.regime:TicketBai"),
    "italy": ("IT", "adapters.italy.regime:Italy"),
    "france": ("FR", "adapters.france.regime:France"),
}

REGIMES: dict[str, str] = {}
"""The path of each one's class, by name."""
BY_COUNTRY: dict[str, tuple[str, ...]] = {}


@cache
def regime_class(name: str) -> type[Regime]:
    if name not in REGIMES:
        raise KeyError(f"The regime {name} is not installed. Install the package that has it.")
    found: type[Regime] = resolve_name(REGIMES[name])
    return found


def package_of(name: str) -> str:
    """The package that holds a regime's class."""
    return REGIMES[name].partition(":")[0].rpartition(".")[0]


def folders_named(folder: str) -> list[Path]:
    """The `locale` or `templates` folders that regimes keep in their packages."""
    packages = (import_module(package_of(name)) for name in REGIMES)
    paths = (Path(package.__path__[0], folder) for package in packages)
    return [path for path in paths if path.is_dir()]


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


def _register(name: str, country: str, path: str) -> None:
    REGIMES[name] = path
    BY_COUNTRY[country] = (*BY_COUNTRY.get(country, ()), name)


def _register_all() -> None:
    """A faulty package stops the server: without it, its companies could not sell."""
    for name, (country, path) in BUILT_IN.items():
        _register(name, country, path)
    for entry in sorted(entry_points(group=ENTRY_POINTS), key=lambda each: each.name):
        if entry.name in REGIMES:
            raise LookupError(f"{entry.value} is a second regime named {entry.name}. Remove one.")
        profile = entry.load().profile
        if profile.name != entry.name:
            raise LookupError(f"The entry point of {entry.value} must be named {profile.name}.")
        _register(entry.name, profile.country, entry.value)


_register_all()
