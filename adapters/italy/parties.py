"""Sellers and buyers: their tax ids, their addresses and how the SdI reaches them."""

import re
from collections.abc import Iterator
from dataclasses import replace

from stdnum import luhn
from stdnum.eu.vat import MEMBER_STATES
from stdnum.it import codicefiscale

from adapters.document import Party
from adapters.errors import Invalid, Problem, refuse
from adapters.italy import codes
from adapters.italy.text import latin
from adapters.messages import Message

VAT_NUMBER, TAX_CODE = "partita_iva", "codice_fiscale"
_ID_TYPES = {
    "": "",
    **dict.fromkeys((VAT_NUMBER, "piva", "vat"), VAT_NUMBER),
    **dict.fromkeys((TAX_CODE, "cf", "tax_code"), TAX_CODE),
}
_EU = {code.upper() for code in MEMBER_STATES} - {"XI"}
_UPPER_CASE_SETTINGS = ("tax_code", "transmitter_id", "recipient_code", "iban", "rea_office")


def is_foreign(party: Party) -> bool:
    return party.address.country not in ("", "IT")


def is_in_eu(party: Party) -> bool:
    return party.address.country in _EU


def is_identified(buyer: Party | None) -> bool:
    """A buyer abroad needs no tax id: the SdI takes a placeholder."""
    return buyer is not None and bool(buyer.tax_id or tax_code(buyer) or is_foreign(buyer))


def is_public_body(buyer: Party) -> bool:
    return len(recipient_code(buyer)) == 6


def recipient_code(buyer: Party) -> str:
    given: str = buyer.country_config.get("recipient_code", "")
    return given or (codes.ABROAD if is_foreign(buyer) else codes.NO_CHANNEL)


def vat_id(party: Party) -> tuple[str, str] | None:
    """IdPaese and IdCodice."""
    if not is_foreign(party):
        return ("IT", party.tax_id) if party.tax_id_type == VAT_NUMBER else None
    is_firm_outside_eu = party.person_type == "legal" and not is_in_eu(party)
    placeholder = "OO99999999999" if is_firm_outside_eu else "0000000"
    return party.address.country, party.tax_id or placeholder


def tax_code(party: Party) -> str:
    if is_foreign(party):
        return ""
    configured: str = party.country_config.get("tax_code", "")
    return party.tax_id if party.tax_id_type == TAX_CODE else configured


def transmitter_id(issuer: Party) -> str:
    return issuer.country_config.get("transmitter_id") or tax_code(issuer) or issuer.tax_id


def tax_regime(issuer: Party) -> str:
    return issuer.taxpayer_type or "RF01"


def clean_party(party: Party, *, is_issuer: bool) -> Party:
    config = {
        name: _compact(value) if name in _UPPER_CASE_SETTINGS and value else value
        for name, value in party.country_config.items()
    }
    address = replace(party.address, country=party.address.country.upper())
    party = replace(party, country_config=config, address=address)
    if is_foreign(party) and not is_issuer:
        party = _with_foreign_id(party)
    elif party.tax_id or is_issuer:
        party = _with_italian_id(party, is_issuer=is_issuer)
    refuse([*_setting_problems(party), *(missing_identity(party) if is_issuer else ())])
    return party


def missing_identity(party: Party) -> Iterator[Problem]:
    """What an ordinary invoice needs of a party beyond its tax id."""
    address = party.address
    wanted = {
        "legal_name": party.legal_name,
        "address.street": address.street,
        "address.city": address.city,
    }
    for name, value in wanted.items():
        if not latin(value, 60):
            yield Problem(
                name, "required", Message("An Italian invoice needs %(name)s.", name=name)
            )
    if not is_foreign(party) and not re.fullmatch(r"[0-9]{5}", address.postal_code):
        yield Problem(
            "address.postal_code", "invalid", Message("Give the postal code (CAP) as 5 digits.")
        )


def _compact(value: str) -> str:
    return re.sub(r"[\s.\-]", "", value).upper()


def _with_foreign_id(party: Party) -> Party:
    tax_id = _compact(party.tax_id)
    if is_in_eu(party):
        tax_id = tax_id.removeprefix(party.address.country.replace("GR", "EL"))
    if not re.fullmatch(r"[!-~]{0,28}", tax_id):
        raise Invalid.at(
            "tax_id", "invalid", Message("A foreign tax id has at most 28 ASCII characters.")
        )
    return replace(party, tax_id=tax_id)


def _with_italian_id(party: Party, *, is_issuer: bool) -> Party:
    id_type = _ID_TYPES.get(party.tax_id_type.lower())
    if id_type is None:
        raise Invalid.at(
            "tax_id_type",
            "invalid",
            Message(
                "Give %(vat_number)s or %(tax_code)s.", vat_number=VAT_NUMBER, tax_code=TAX_CODE
            ),
        )
    tax_id = re.sub(r"^IT(?=[0-9]{11}$)", "", _compact(party.tax_id))
    # Bodies that have no VAT number have a numeric tax code that starts with 8 or 9.
    looks_like_vat = len(tax_id) == 11 and tax_id[0] not in "89"
    id_type = VAT_NUMBER if is_issuer else id_type or (VAT_NUMBER if looks_like_vat else TAX_CODE)
    if not (_is_numeric_id(tax_id) if id_type == VAT_NUMBER else _is_tax_code(tax_id)):
        if is_issuer:
            message = Message("Give a partita IVA of 11 digits with the right check digit.")
        else:
            message = Message(
                "Give a partita IVA of 11 digits with the right check digit, or a codice fiscale. "
                "For a buyer abroad, set address.country."
            )
        raise Invalid.at("tax_id", "invalid_tax_id", message)
    return replace(party, tax_id=tax_id, tax_id_type=id_type)


def _is_numeric_id(value: str) -> bool:
    return bool(re.fullmatch(r"(?!0{7})[0-9]{11}", value) and luhn.is_valid(value))


def _is_tax_code(value: str) -> bool:
    is_personal = re.fullmatch(r"[A-Z0-9]{16}", value) and codicefiscale.is_valid(value)
    return bool(is_personal) or _is_numeric_id(value)


def _setting_problems(party: Party) -> Iterator[Problem]:
    config = party.country_config
    for name in ("tax_code", "transmitter_id"):
        if config.get(name) and not _is_tax_code(config[name]):
            message = Message("This is not a valid codice fiscale.")
            yield Problem(f"country_config.{name}", "invalid_tax_id", message)
    if config.get("recipient_code") == codes.ABROAD and not is_foreign(party):
        message = Message("The recipient code XXXXXXX is for buyers abroad (SdI check 00313).")
        yield Problem("country_config.recipient_code", "invalid", message)
    if config.get("pec", "").lower().endswith("@pec.fatturapa.it"):
        message = Message("Give the buyer's own PEC address, not the SdI's (SdI check 00330).")
        yield Problem("country_config.pec", "invalid", message)
