"""Checks a party's identifiers and writes it as the Ministry wants it."""

import re
from dataclasses import replace
from typing import Any

from babel import Locale

from adapters.document import Party
from adapters.el_salvador.codes import IDENTITY_TYPES
from adapters.el_salvador.places import HOW_TO_GIVE, place_of
from adapters.errors import Invalid
from adapters.messages import Message

Block = dict[str, Any]
"""A part of a document, with the Ministry's field names."""

_TYPES_BY_CODE = {code: name for name, code in IDENTITY_TYPES.items()}


def clean_party(party: Party, *, is_issuer: bool) -> Party:
    _check_place_codes(party)
    if not party.tax_id and not is_issuer:
        return replace(party, tax_id_type="")
    kind, number = _identity(party, is_issuer=is_issuer)
    return replace(party, tax_id=number, tax_id_type=kind)


def is_foreign(party: Party) -> bool:
    return party.address.country not in ("", "SV")


def _identity(party: Party, *, is_issuer: bool) -> tuple[str, str]:
    given = party.tax_id_type.lower()
    kind = "nit" if is_issuer else _TYPES_BY_CODE.get(given, given)
    if kind and kind not in IDENTITY_TYPES:
        raise Invalid.at(
            "tax_id_type",
            "invalid",
            Message("Give one of: %(choices)s.", choices=", ".join(IDENTITY_TYPES)),
        )
    kind = kind or ("other" if is_foreign(party) else "")
    if kind not in ("", "nit", "dui"):
        if len(party.tax_id.strip()) > 20:
            raise _bad_id(Message("An identity number has at most 20 characters."))
        return kind, party.tax_id.strip()
    digits = re.sub(r"[\s.-]", "", party.tax_id).upper().removeprefix("SV")
    if not re.fullmatch(r"[0-9]{9}|[0-9]{14}", digits) or len(set(digits)) == 1:
        raise _bad_id(Message("A NIT has 14 or 9 digits and a DUI has 9."))
    kind = kind or ("dui" if len(digits) == 9 else "nit")
    # The Ministry publishes no check digit for a NIT, so only its register can refuse one.
    if kind == "dui" and not _is_dui(digits):
        raise _bad_id(
            Message("This is not a DUI: it has 9 digits, and the last must match the others.")
        )
    return kind, digits


def _is_dui(digits: str) -> bool:
    weighted = sum(int(digit) * (9 - position) for position, digit in enumerate(digits))
    return len(digits) == 9 and weighted % 10 == 0


def _bad_id(message: str) -> Invalid:
    return Invalid.at("tax_id", "invalid_tax_id", message)


def _check_place_codes(party: Party) -> None:
    if party.country_config.get("district") and place_of(party) is None:
        message = Message(
            "Department, municipality and district do not agree. %(advice)s", advice=HOW_TO_GIVE
        )
        raise Invalid.at("country_config.district", "unknown_district", message)


def nrc(party: Party) -> str | None:
    return party.country_config.get("nrc", "").replace("-", "").lstrip("0") or None


def phone(party: Party) -> str | None:
    return _fitting(8, 30, party.phone, party.country_config.get("contact_phone", ""))


def email(party: Party) -> str | None:
    return _fitting(6, 100, party.email, party.country_config.get("contact_email", ""))


def _fitting(shortest: int, longest: int, *texts: str) -> str | None:
    return next((text for text in texts if shortest <= len(text) <= longest), None)


def country_name(party: Party) -> str | None:
    name: str | None = Locale("es").territories.get(party.address.country)
    return name[:50] if name else None


def contacts(party: Party) -> Block:
    return {"telefono": phone(party), "correo": email(party)}


def identity(party: Party) -> Block:
    return {
        "tipoDocumento": IDENTITY_TYPES.get(party.tax_id_type, "37") if party.tax_id else None,
        "numDocumento": party.tax_id or None,
    }


def particulars(party: Party) -> Block:
    """What nearly every document says of a party in El Salvador."""
    return {
        "nombre": party.legal_name[:250] or None,
        "codActividad": party.country_config.get("activity_code"),
        "descActividad": party.country_config.get("activity_description"),
        "direccion": _address(party),
        **contacts(party),
    }


def trade_name(party: Party) -> Block:
    return {"nombreComercial": party.trade_name[:150] or None}


def taxpayer(party: Party) -> Block:
    return {"nit": party.tax_id, "nrc": nrc(party), **particulars(party), **trade_name(party)}


def importer(party: Party) -> Block:
    address = party.address
    parts = (address.street, address.postal_code, address.city, address.region)
    return {
        "nombre": party.legal_name[:250],
        **identity(party),
        "descActividad": party.country_config.get("activity_description"),
        **trade_name(party),
        "codPais": address.country,
        "nombrePais": country_name(party),
        "complemento": ", ".join(filter(None, parts))[:200],
        "tipoPersona": 1 if party.person_type == "natural" else 2,
        **contacts(party),
    }


def _address(party: Party) -> Block | None:
    place = None if is_foreign(party) else place_of(party)
    if place is None:
        return None
    return {
        "departamento": place.department,
        "municipio": place.municipality,
        "distrito": place.district,
        "complemento": party.address.street[:200] or place.name,
    }
