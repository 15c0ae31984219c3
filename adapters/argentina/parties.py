"""Tax ids and VAT conditions of issuers and buyers."""

import re
from dataclasses import replace

from stdnum.ar import cuit, dni

from adapters.argentina import codes
from adapters.document import Party
from adapters.errors import Invalid
from adapters.messages import Message

_COMPANY_PREFIXES = ("30", "33", "34")
_ID_ALIASES = {str(code): name for name, code in codes.ID_TYPES.items()} | {"pasaporte": "passport"}
_CONDITION_ALIASES = {str(each.code): name for name, each in codes.VAT_CONDITIONS.items()}


def clean_party(party: Party, *, is_issuer: bool) -> Party:
    number = re.sub(r"[\s.\-/]", "", party.tax_id).upper()
    id_type = "cuit" if is_issuer else _id_type(party, number)
    if number or is_issuer:
        _check_number(id_type, number)
    condition = _condition(party, id_type, number, is_issuer=is_issuer)
    return replace(party, tax_id=number, tax_id_type=id_type, taxpayer_type=condition)


def _id_type(party: Party, number: str) -> str:
    given = party.tax_id_type.strip().lower()
    given = _ID_ALIASES.get(given, given)
    if given and given not in codes.ID_TYPES:
        raise Invalid.at(
            "tax_id_type",
            "invalid",
            Message("Give one of: %(choices)s.", choices=", ".join(codes.ID_TYPES)),
        )
    if not number:
        return ""
    if given:
        return given
    if party.address.country not in ("", "AR") and not cuit.is_valid(number):
        return "foreign"
    return "dni" if len(number) <= 8 else "cuit"


def _check_number(id_type: str, number: str) -> None:
    label = id_label(id_type)
    if id_type in ("passport", "foreign"):
        valid = re.fullmatch("[A-Z0-9]{3,20}", number) is not None
        message = Message("This is not a valid %(id)s: it has 3 to 20 letters or digits.", id=label)
    elif id_type == "dni":
        valid = dni.is_valid(number) and int(number) > 0
        message = Message("This is not a valid %(id)s: it has 7 or 8 digits.", id=label)
    else:
        valid = cuit.is_valid(number)
        message = Message(
            "This is not a valid %(id)s: it has 11 digits, the last a check digit.", id=label
        )
    if not (valid and number.isascii()):
        raise Invalid.at("tax_id", "invalid_tax_id", message)


def _condition(party: Party, id_type: str, number: str, *, is_issuer: bool) -> str:
    given = party.taxpayer_type.strip().lower().replace(" ", "_")
    if not given:
        return codes.REGISTERED if is_issuer else _usual_condition(id_type, number)
    given = _CONDITION_ALIASES.get(given, given)
    allowed = codes.ISSUER_CONDITIONS if is_issuer else tuple(codes.VAT_CONDITIONS)
    if given not in allowed:
        raise Invalid.at(
            "taxpayer_type",
            "invalid",
            Message("Give one of: %(choices)s.", choices=", ".join(allowed)),
        )
    if codes.VAT_CONDITIONS[given].receives == "A" and id_type != "cuit":
        raise Invalid.at(
            "tax_id",
            "cuit_required",
            Message("A buyer that is %(condition)s needs its CUIT.", condition=given),
        )
    return given


def _usual_condition(id_type: str, number: str) -> str:
    if number == codes.UNCATEGORIZED_CUIT:
        return "no_categorizado"
    is_company = id_type == "cuit" and number.startswith(_COMPANY_PREFIXES)
    return codes.REGISTERED if is_company else codes.FINAL_CONSUMER


def condition_of(buyer: Party | None) -> str:
    return buyer.taxpayer_type if buyer else codes.FINAL_CONSUMER


def identity_of(buyer: Party | None) -> tuple[int, int]:
    """`DocTipo` and `DocNro`. The latter is an integer, so a foreign id goes by its digits."""
    number = int(re.sub("[^0-9]", "", buyer.tax_id)[-11:] or 0) if buyer else 0
    if buyer is None or not number:
        return codes.UNIDENTIFIED, 0
    return codes.ID_TYPES[buyer.tax_id_type], number


def id_label(id_type: str) -> str:
    labels = {"passport": Message("passport number"), "foreign": Message("foreign id")}
    return labels.get(id_type, id_type.upper())
