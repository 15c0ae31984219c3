"""Tells whether two tax ids name one taxpayer, however they were typed."""

import re

from stdnum.exceptions import ValidationError
from stdnum.util import get_cc_module


def compact(tax_id: str) -> str:
    """Return the tax id in capitals, without spaces or punctuation."""
    return re.sub("[^0-9A-Za-z]", "", tax_id).upper()


def spellings(tax_id: str, country: str) -> list[str]:
    """Return the id with and without its country's prefix, and a VAT number's register number."""
    bare = compact(tax_id).removeprefix(country)
    found = [bare, f"{country}{bare}"]
    vat_numbers = get_cc_module(country, "vat") if tax_id and country.isalpha() else None
    if to_register_number := getattr(vat_numbers, "to_siren", None):
        try:
            found.append(compact(to_register_number(bare)))
        except ValidationError:
            return found
    return found
