"""What the Basque authorities validate beyond the invoicing law."""

from collections.abc import Iterator
from decimal import Decimal

from adapters.document import Document
from adapters.errors import Problem
from adapters.messages import Message
from adapters.spain import formats, rules, taxes
from adapters.spain.fields import ANNULMENT
from adapters.ticketbai import lroe

HIGHEST_WITHHOLDING = Decimal("0.28")


def problems(document: Document) -> Iterator[Problem]:
    if document.document_type == ANNULMENT:
        return
    buyer = rules.named_buyer(document)
    if buyer and not rules.is_simplified(document):
        needs = {
            "postal_code": Message("A full TicketBAI invoice needs the buyer's postal code."),
            "street": Message("A full TicketBAI invoice needs the buyer's street."),
        }
        for name, message in needs.items():
            if not formats.line(getattr(buyer.address, name), 20):
                yield Problem(f"customer.address.{name}", "required", message)
    if taxes.tax_name_of(document) != "IVA":
        message = Message("TicketBAI sales from Canarias, Ceuta or Melilla are not supported.")
        yield Problem("location_id", "territory_unsupported", message)
    if document.issuer.country_config.get("province") == "bizkaia":
        yield from _bizkaia_problems(document)


def _bizkaia_problems(document: Document) -> Iterator[Problem]:
    if document.withheld > document.total * HIGHEST_WITHHOLDING:
        message = Message("Bizkaia takes a withholding of at most 28 % of the total.")
        yield Problem("items", "withholding_too_high", message)
    issuer = document.issuer
    if lroe.model_of(issuer) == "140" and not issuer.country_config.get("activity_code"):
        message = Message(
            "Model 140 needs the activity's epígrafe. Set country_config.activity_code."
        )
        yield Problem("location_id", "activity_code_missing", message)
