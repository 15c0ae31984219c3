"""Tax ids: Spanish NIFs, EU VAT numbers and foreign papers."""

import re
from dataclasses import replace

from stdnum.es import nif
from stdnum.eu import vat

from adapters import xml
from adapters.document import Party
from adapters.errors import Invalid
from adapters.messages import Message
from adapters.spain import countries

NIF = "nif"
EU_VAT = "vat"
UNREGISTERED = "unregistered"
"""A person's NIF that AEAT's census does not know."""
ID_TYPES = {
    EU_VAT: "02",
    "passport": "03",
    "national_id": "04",
    "residence": "05",
    "other": "06",
    UNREGISTERED: "07",
}
LONGEST_NAME = 120


def clean(party: Party, *, is_issuer: bool) -> Party:
    if is_issuer:
        if len(party.legal_name) > LONGEST_NAME:
            raise Invalid.at(
                "legal_name",
                "too_long",
                Message("Give at most %(most)s characters.", most=LONGEST_NAME),
            )
        return replace(party, tax_id=_clean_nif(party.tax_id), tax_id_type=NIF)
    if not party.tax_id.strip():
        return replace(party, tax_id="")
    kind = _named_type(party.tax_id_type) or _likely_type(party)
    if kind == EU_VAT:
        tax_id = _clean_vat(party)
    elif kind in (NIF, UNREGISTERED):
        tax_id = _clean_nif(party.tax_id)
        if kind == UNREGISTERED and not is_person(tax_id):
            raise Invalid.at(
                "tax_id_type", "invalid", Message("Only a person can be 'unregistered'.")
            )
    else:
        tax_id = _clean_foreign_paper(party, kind)
    return replace(party, tax_id=tax_id, tax_id_type=kind)


def is_person(tax_id: str) -> bool:
    return tax_id[0] in "0123456789KLMXYZ"


def has_nif(party: Party) -> bool:
    return party.tax_id_type in (NIF, UNREGISTERED)


def is_foreign(party: Party) -> bool:
    """A NIF that starts with N belongs to a foreign entity."""
    return not has_nif(party) or party.tax_id.startswith("N")


def identification(tag: xml.Builder, party: Party) -> xml.Element:
    """The `NIF` or `IDOtro` element, which the two schemes shape alike."""
    if party.tax_id_type == NIF:
        return tag("NIF", party.tax_id)
    return tag(
        "IDOtro",
        tag.optional("CodigoPais", _issuing_country(party)),
        tag("IDType", ID_TYPES[party.tax_id_type]),
        tag("ID", party.tax_id),
    )


def _issuing_country(party: Party) -> str:
    if party.tax_id_type == EU_VAT:
        # The code must equal the prefix (1122) and may be left out, as it has to be for EL and XI.
        return party.tax_id[:2] if party.tax_id[:2] in countries.KNOWN else ""
    if party.tax_id_type == UNREGISTERED:
        return "ES"
    country = party.address.country.upper()
    return countries.PART_OF.get(country, country)


def _named_type(given: str) -> str:
    name = given.strip().lower()
    by_code = {code: kind for kind, code in ID_TYPES.items()}
    if name in ("cif", "dni", "nie"):
        return NIF
    if name in ("", NIF, *ID_TYPES) or name in by_code:
        return by_code.get(name, name)
    raise Invalid.at(
        "tax_id_type",
        "invalid_choice",
        Message("Give one of: nif, %(choices)s.", choices=", ".join(ID_TYPES)),
    )


def _likely_type(party: Party) -> str:
    number, country = _compact(party.tax_id), party.address.country.upper() or "ES"
    if nif.is_valid(number):
        return NIF
    has_prefix = number[:2] in countries.VAT_PREFIXES and (country == "ES" or vat.is_valid(number))
    if has_prefix or countries.vat_prefix(country) in countries.VAT_PREFIXES:
        return EU_VAT
    return NIF if country == "ES" else "national_id"


def _compact(tax_id: str) -> str:
    return re.sub(r"[\s.\-/]", "", tax_id).upper()


def _clean_nif(tax_id: str) -> str:
    number = _compact(tax_id).removeprefix("ES")
    if not re.fullmatch(r"[0-9A-Z]{9}", number) or not nif.is_valid(number):
        message = Message(
            "This is not a valid NIF: check its nine characters and the control character."
        )
        raise Invalid.at("tax_id", "invalid_tax_id", message)
    return number


def _clean_vat(party: Party) -> str:
    number = _compact(party.tax_id)
    for candidate in (number, countries.vat_prefix(party.address.country.upper()) + number):
        is_other_state = candidate.isascii() and candidate[:2] in countries.VAT_PREFIXES
        if is_other_state and vat.is_valid(candidate):
            return str(vat.compact(candidate))
    message = Message(
        "This is not a valid VAT number of another EU state. For other papers, set "
        "tax_id_type to passport, national_id, residence or other."
    )
    raise Invalid.at("tax_id", "invalid_tax_id", message)


def _clean_foreign_paper(party: Party, kind: str) -> str:
    country = _issuing_country(replace(party, tax_id_type=kind))
    if country not in countries.KNOWN or (country == "ES" and kind != "passport"):
        message = Message(
            "Give the ISO code of the foreign country that issued the buyer's papers."
        )
        raise Invalid.at("address.country", "invalid_country", message)
    number = party.tax_id.strip()
    if len(number) > 20 or not number.isprintable():
        raise Invalid.at(
            "tax_id", "invalid_tax_id", Message("Give one line of at most 20 characters.")
        )
    return number
