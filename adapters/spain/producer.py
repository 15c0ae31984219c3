"""Who answers for the software. Both schemes name the producer in every record."""

from functools import lru_cache

from adapters.document import Address, Party
from adapters.errors import Invalid
from adapters.messages import Message
from adapters.oversight import Software
from adapters.site import Operator
from adapters.spain import formats, parties


def software_of(operator: Operator) -> Software:
    """Raises `Invalid` until the operator has said who the producer is."""
    producer = _producer(
        required(operator, "SPAIN_PRODUCER_NAME"),
        required(operator, "SPAIN_PRODUCER_TAX_ID"),
        operator.get("SPAIN_PRODUCER_COUNTRY", "ES"),
    )
    return Software(producer=producer, name=name_of(operator), version=version_of(operator))


def name_of(operator: Operator) -> str:
    return operator.get("SPAIN_SOFTWARE_NAME", "Fiscal")


def version_of(operator: Operator) -> str:
    return formats.line(operator.get("SPAIN_SOFTWARE_VERSION", "1.0"), 20)


def required(operator: Operator, name: str) -> str:
    if value := operator.get(name).strip():
        return value
    raise unusable(name, Message("It is not set."))


def unusable(name: str, reason: str) -> Invalid:
    message = Message(
        "The server's operator must set FISCAL_%(name)s before this location sells. %(reason)s",
        name=name,
        reason=reason,
    )
    return Invalid.at("location_id", "operator_setting_missing", message)


@lru_cache(maxsize=8)
def _producer(name: str, tax_id: str, country: str) -> Party:
    party = Party(legal_name=name, tax_id=tax_id, address=Address(country=country))
    try:
        return parties.clean(party, is_issuer=False)
    except Invalid as refusal:
        raise unusable("SPAIN_PRODUCER_TAX_ID", str(refusal)) from None
