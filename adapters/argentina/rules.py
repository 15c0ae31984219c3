"""Everything that ARCA would refuse and that can be known before a number is used."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_EVEN, Decimal

from stdnum.ar import cbu

from adapters.argentina import codes, dates, limits
from adapters.argentina.amounts import amounts_of, rate_of, tribute_id
from adapters.argentina.classes import cae_point, concept_of, final_type, ordinary_type, type_of
from adapters.argentina.parties import clean_party, identity_of
from adapters.argentina.taxes import settle_taxes
from adapters.document import Document, Kind
from adapters.errors import Invalid, Problem, refuse
from adapters.messages import Message
from adapters.money import CENT, round_to, total
from adapters.pricing import price
from adapters.site import Site

ROUNDING = ROUND_HALF_EVEN
POINTS_OF_SALE = range(1, 99999)
_RELATIVE_ALLOWANCE = Decimal("0.0001")


def prepare(document: Document, site: Site) -> Document:
    document = _with_clean_parties(document)
    ordinary = ordinary_type(document)
    document = price(settle_taxes(document, ordinary), ROUNDING)
    day = dates.day_of(document.issued_at)
    over_fce_limit = _in_pesos(document) >= limits.fce_limit(site.operator, day)
    chosen = final_type(document, ordinary, over_fce_limit=over_fce_limit)
    document = replace(document, document_type=str(chosen.code))
    refuse(
        [
            *_point_of_sale_problems(document, site),
            *_buyer_problems(document, limits.identification_limit(site.operator, day)),
            *_amount_problems(document),
            *_currency_problems(document),
            *_date_problems(document, day),
            *_fce_problems(document),
            *_credit_problems(document),
        ]
    )
    return document


def _with_clean_parties(document: Document) -> Document:
    try:
        buyer = document.buyer and clean_party(document.buyer, is_issuer=False)
    except Invalid as error:
        moved = (replace(each, field=f"customer.{each.field}") for each in error.problems)
        raise Invalid(*moved) from None
    return replace(document, issuer=clean_party(document.issuer, is_issuer=True), buyer=buyer)


def _in_pesos(document: Document) -> Decimal:
    return document.total * rate_of(document)


def _point_of_sale_problems(document: Document, site: Site) -> Iterator[Problem]:
    point = cae_point(document.issuer.country_config, site.till.number)
    reserved = document.issuer.country_config.get("caea_point_of_sale")
    if point not in POINTS_OF_SALE or point == reserved:
        message = Message(
            "Point of sale %(number)s cannot ask for a CAE. Set the till's "
            "country_config.point_of_sale to its number at ARCA: 1 to 99998, not the CAEA one.",
            number=point,
        )
        yield Problem("point_of_sale_id", "point_of_sale_invalid", message)


def _buyer_problems(document: Document, limit: Decimal) -> Iterator[Problem]:
    voucher_type = type_of(document)
    id_type, number = identity_of(document.buyer)
    field = "customer.tax_id"
    if id_type != codes.ID_TYPES["cuit"] and (voucher_type.letter == "A" or voucher_type.is_fce):
        yield Problem(
            field,
            "cuit_required",
            Message("A %(voucher)s needs the buyer's CUIT.", voucher=voucher_type.name),
        )
    elif id_type == codes.UNIDENTIFIED and _in_pesos(document) >= limit:
        message = Message(
            "From ARS %(limit)s the buyer must be identified by CUIT, CUIL, DNI or passport.",
            limit=format(limit, ","),
        )
        yield Problem(field, "buyer_identification_required", message)
    if str(number) == document.issuer.tax_id:
        yield Problem(field, "buyer_is_issuer", Message("The buyer's CUIT is the issuer's own."))
    if str(number) == codes.UNCATEGORIZED_CUIT and voucher_type.family == "B":
        amounts = amounts_of(document)
        perceived = {tribute_id(charge.tax) for charge in amounts.tributes}
        if amounts.taxed and codes.UNCATEGORIZED_PERCEPTION not in perceived:
            message = Message(
                "An uncategorized buyer pays a perception: add a tax with authority_code 13."
            )
            yield Problem("items", "perception_required", message)


def _amount_problems(document: Document) -> Iterator[Problem]:
    if document.total >= 10**13:
        yield Problem(
            "total_amount", "amount_too_large", Message("ARCA takes amounts of up to 13 digits.")
        )
    if document.kind != Kind.SALE:
        return
    for charge in amounts_of(document).vat_by_rate:
        exact = charge.base * charge.tax.rate
        if not charge.base or abs(charge.amount - exact) > max(CENT, exact * _RELATIVE_ALLOWANCE):
            message = Message(
                "Taken out of these prices, %(tax)s is too far from its rate for ARCA. Give "
                "the prices without tax.",
                tax=charge.tax.name,
            )
            yield Problem("prices_include_tax", "vat_rounding", message)


def _currency_problems(document: Document) -> Iterator[Problem]:
    rate = document.exchange_rate
    if document.currency not in codes.CURRENCIES:
        message = Message(
            "ARCA takes these currencies: %(currencies)s.",
            currencies=", ".join(sorted(codes.CURRENCIES)),
        )
        yield Problem("currency", "currency_unsupported", message)
    elif document.currency == codes.PESOS:
        return
    elif rate is None:
        message = Message(
            "Give the pesos that one %(currency)s is worth.", currency=document.currency
        )
        yield Problem("exchange_rate", "required", message)
    elif not 0 < rate < 10_000 or round_to(rate, 6) != rate:
        message = Message("ARCA takes a rate above 0 and below 10000, with up to 6 decimals.")
        yield Problem("exchange_rate", "invalid", message)


def _date_problems(document: Document, day: date) -> Iterator[Problem]:
    given = document.country_data
    start, end = given.get("service_from"), given.get("service_to")
    if start and end and start > end:
        message = Message("The service period ends before it starts.")
        yield Problem("country_data.service_to", "invalid", message)
    if not given.get("keep_date"):
        return
    first, last = dates.window(type_of(document), concept_of(document), dates.today())
    if not first <= day <= last:
        message = Message(
            "Today ARCA takes this voucher only if it is dated from %(first)s to %(last)s.",
            first=first,
            last=last,
        )
        yield Problem("timestamp", "date_out_of_range", message)
    if document.original and day < dates.day_of(document.original.document.issued_at):
        yield Problem(
            "timestamp", "date_out_of_range", Message("A note cannot precede its original.")
        )
    is_fce_invoice = type_of(document).is_fce and document.kind == Kind.SALE
    earliest = max(day, dates.today()) if is_fce_invoice else day
    if document.due_date and document.due_date < earliest:
        yield Problem(
            "due_date", "invalid", Message("The due date cannot be before %(day)s.", day=earliest)
        )


def _fce_problems(document: Document) -> Iterator[Problem]:
    if not type_of(document).is_fce or document.kind != Kind.SALE:
        return
    if not cbu.is_valid(document.issuer.country_config.get("cbu", "")):
        message = Message("An FCE names the issuer's bank account. Set a valid country_config.cbu.")
        yield Problem("location_id", "cbu_required", message)


def _credit_problems(document: Document) -> Iterator[Problem]:
    """ARCA only warns of a credit above its original (10237), so it is refused here."""
    if document.original is None or document.kind != Kind.CREDIT_NOTE:
        return
    original = document.original
    left = original.document.total - total(line.total for line in original.credited)
    if document.total > left:
        message = Message("Only %(amount)s of the original voucher is left to credit.", amount=left)
        yield Problem("items", "credit_exceeds_original", message)
    elif document.total == left and _is_live_fce(document):
        message = Message(
            "ARCA lets an FCE be credited in full only after its buyer has rejected it. "
            "Credit less, or send a credit note with country_data.buyer_rejected."
        )
        yield Problem("country_data.buyer_rejected", "fce_not_rejected", message)


def _is_live_fce(note: Document) -> bool:
    """Its invoice is registered at ARCA, or will be, and the buyer has not rejected it."""
    return type_of(note).is_fce and not note.country_data.get("buyer_rejected")
