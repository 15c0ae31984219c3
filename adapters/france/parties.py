"""French identifiers, and which duty a buyer brings about."""

import re
from dataclasses import replace
from enum import StrEnum

from stdnum import iban
from stdnum.eu import vat as eu_vat
from stdnum.fr import siren, siret, tva

from adapters.document import Party
from adapters.errors import Invalid
from adapters.messages import Message

ELECTRONIC_ADDRESS_SCHEME = "0225"
OVERSEAS_ZONES = {
    "971": "America/Guadeloupe",
    "972": "America/Martinique",
    "973": "America/Cayenne",
    "974": "Indian/Reunion",
    "976": "Indian/Mayotte",
}
# Departments with ISO codes of their own, whose firms have a SIREN all the same.
_FRENCH = ("", "FR", "GP", "MQ", "GF", "RE", "YT")


class Buyer(StrEnum):
    CONSUMER = "consumer"
    BUSINESS = "business"
    PUBLIC = "public"
    FOREIGN_BUSINESS = "foreign_business"


def kind_of(buyer: Party | None) -> Buyer:
    if buyer is None or not buyer.tax_id or buyer.taxpayer_type == Buyer.CONSUMER:
        return Buyer.CONSUMER
    if not is_french(buyer):
        return Buyer.FOREIGN_BUSINESS
    return Buyer.PUBLIC if buyer.taxpayer_type == Buyer.PUBLIC else Buyer.BUSINESS


def is_french(party: Party) -> bool:
    return party.address.country in _FRENCH


def is_in_eu(party: Party) -> bool:
    country = party.address.country.lower()
    return country in eu_vat.MEMBER_STATES and country != "xi"


def siren_of(party: Party) -> str:
    return party.tax_id[:9] if party.tax_id_type in ("siren", "siret") else ""


def siret_of(party: Party) -> str:
    given: str = party.country_config.get("siret", "")
    return party.tax_id if party.tax_id_type == "siret" else given


def vat_number_of(party: Party) -> str:
    if number := siren_of(party):
        return f"FR{siren.to_tva(number)}"
    return party.tax_id if party.tax_id_type == "vat" else ""


def electronic_address_of(party: Party) -> tuple[str, str] | None:
    """The scheme and the address. A firm's SIREN alone reaches its default mailbox."""
    if number := siren_of(party):
        return ELECTRONIC_ADDRESS_SCHEME, party.country_config.get("electronic_address") or number
    return ("EM", party.email) if party.email else None


def clean_issuer(party: Party) -> Party:
    """A company is its SIREN, so that all its establishments share one numbering."""
    number = _french_number(party.tax_id)
    config = dict(party.country_config)
    if len(number) > 9:
        config.setdefault("siret", number)
    cleaned = replace(party, tax_id=number[:9], tax_id_type="siren", country_config=config)
    check_own_identifiers(cleaned)
    return cleaned


def check_own_identifiers(party: Party) -> None:
    config, number = party.country_config, siren_of(party)
    if (given := config.get("siret")) and not (siret.is_valid(given) and given.startswith(number)):
        message = Message(
            "Give a valid SIRET that starts with the SIREN %(number)s.", number=number
        )
        raise Invalid.at("country_config.siret", "invalid_tax_id", message)
    if not config.get("electronic_address", number).startswith(number):
        message = Message("An electronic address starts with the SIREN %(number)s.", number=number)
        raise Invalid.at("country_config.electronic_address", "invalid", message)
    if config.get("iban") and not iban.is_valid(config["iban"]):
        raise Invalid.at("country_config.iban", "invalid", Message("The IBAN is not valid."))


def clean_buyer(party: Party) -> Party:
    if not party.tax_id:
        if party.taxpayer_type in (Buyer.BUSINESS, Buyer.PUBLIC):
            message = Message("A business or a public body needs its SIREN, SIRET or VAT number.")
            raise Invalid.at("tax_id", "required", message)
        return party
    if party.taxpayer_type == Buyer.CONSUMER:
        return replace(party, tax_id_type="other")
    if not is_french(party):
        return _clean_foreign(party)
    number = _french_number(party.tax_id)
    if party.taxpayer_type == Buyer.PUBLIC and len(number) == 9:
        message = Message("Chorus Pro finds a public body by its 14-digit SIRET.")
        raise Invalid.at("tax_id", "siret_required", message)
    cleaned = replace(party, tax_id=number, tax_id_type="siren" if len(number) == 9 else "siret")
    check_own_identifiers(cleaned)
    return cleaned


def _clean_foreign(party: Party) -> Party:
    if not is_in_eu(party):
        return replace(party, tax_id=party.tax_id.strip(), tax_id_type="other")
    prefix = "EL" if party.address.country == "GR" else party.address.country
    number = _compact(party.tax_id)
    for candidate in (number, prefix + number):
        if candidate.startswith(prefix) and eu_vat.is_valid(candidate):
            return replace(party, tax_id=eu_vat.compact(candidate), tax_id_type="vat")
    raise Invalid.at(
        "tax_id",
        "invalid_tax_id",
        Message("This is not a valid %(country)s VAT number.", country=prefix),
    )


def _french_number(given: str) -> str:
    number = _compact(given)
    if number.startswith("FR") and tva.is_valid(number):
        number = number[4:]
    if re.fullmatch("[0-9]+", number) and (siren.is_valid(number) or siret.is_valid(number)):
        return number
    message = Message(
        "Give a valid SIREN (9 digits), SIRET (14 digits) or French VAT number. For a party "
        "abroad, give its address.country."
    )
    raise Invalid.at("tax_id", "invalid_tax_id", message)


def _compact(number: str) -> str:
    return re.sub(r"[\s.-]", "", number).upper()
