"""Tax ids. `python-stdnum` checks those of most real countries."""

import re
from dataclasses import replace

from adapters.document import Party
from adapters.errors import Invalid
from adapters.messages import Message
from fiscal_new_land.profile import COUNTRY


def clean_party(party: Party, *, is_issuer: bool) -> Party:
    is_foreign = party.address.country not in ("", COUNTRY)
    if not is_issuer and (is_foreign or not party.tax_id):
        return party
    tax_id = re.sub(r"[ .-]", "", party.tax_id)
    if not re.fullmatch("[0-9]{9}", tax_id):
        raise Invalid.at("tax_id", "invalid", Message("A taxpayer number has nine digits."))
    return replace(party, tax_id=tax_id)
