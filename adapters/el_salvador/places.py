"""Finds the three codes of a Salvadoran address, from codes or from names."""

from dataclasses import dataclass
from functools import lru_cache

from anyascii import anyascii

from adapters.document import Party
from adapters.el_salvador.districts import DEPARTMENTS
from adapters.messages import Message


@dataclass(frozen=True, slots=True)
class Place:
    department: str
    municipality: str
    district: str
    department_name: str
    name: str


PLACES = [
    Place(f"{number:02}", entry.strip()[:2], f"{position:02}", department, entry.strip()[3:])
    for number, (department, districts) in enumerate(DEPARTMENTS.items(), 1)
    for position, entry in enumerate(districts.split(","), 1)
]
BY_CODES = {(place.department, place.district): place for place in PLACES}

HOW_TO_GIVE = Message(
    "Give the district's name as address.city and its department as address.region, or their "
    "codes as country_config.district and country_config.department."
)


def place_of(party: Party) -> Place | None:
    """None where the address names no district, or one that several departments have."""
    config, address = party.country_config, party.address
    return _find(
        config.get("department") or address.region,
        config.get("municipality", ""),
        config.get("district") or address.city,
    )


@lru_cache(maxsize=1024)
def _find(department: str, municipality: str, district: str) -> Place | None:
    wanted = _plain(department).removeprefix("sv-")
    within = [p for p in PLACES if wanted in (p.department, _plain(p.department_name))]
    found = [
        place
        for place in within or PLACES
        if _plain(district) in (place.district, _plain(place.name))
        and _plain(municipality) in ("", place.municipality)
    ]
    return found[0] if len(found) == 1 else None


@lru_cache(maxsize=1024)
def _plain(name: str) -> str:
    words = " ".join(anyascii(name).lower().split())
    return words.zfill(2) if words.isdigit() else words
