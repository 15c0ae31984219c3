"""What the journal keeps of a sale: the detail that BOI-TVA-DECLA-30-10-30 lists."""

from collections import defaultdict
from decimal import Decimal

from adapters.document import Document, Facts, Kind, Line
from adapters.france import parties, rules, taxes
from adapters.france.totals import ON_ACCOUNT, Totals
from adapters.money import plain, total
from adapters.site import Operator

_NOT_TAXED_IN_FRANCE = ("O", "G", "K", "AE")


def sale_fields(document: Document, legal_number: str, operator: Operator) -> Facts:
    breakdown = _breakdown(document)
    totals = Totals()
    totals.add_rates(breakdown)
    offline, original, buyer = document.offline, document.original, document.buyer
    paid_by = (document.payment_method or "other") if document.from_till else ON_ACCOUNT
    return {
        "time": document.issued_at.isoformat(timespec="seconds"),
        "transaction_id": document.id,
        "legal_number": legal_number,
        "operation": _operation(document),
        "seller": seller_of(document),
        "buyer": buyer and {"name": buyer.legal_name, "tax_id": buyer.tax_id},
        "operator": document.country_data.get("operator", ""),
        "original": original and original.record.built.legal_number,
        "reason": document.reason,
        "offline": offline
        and {
            "reason": offline.reason,
            "identifiers": {name: str(value) for name, value in offline.identifiers.items()},
        },
        "currency": document.currency,
        "exchange_rate": plain(document.exchange_rate or Decimal(1)),
        "prices_include_tax": document.prices_include_tax,
        "lines": [_line(line, document) for line in document.lines],
        "line_count": len(document.lines),
        "breakdown": breakdown,
        "totals": totals.amounts(),
        "payment_method": paid_by,
        "mentions": taxes.mentions(document),
        "certification": _certification(operator),
        # An invoice made out for a ticket would count the sale twice.
        "is_turnover": not (document.kind == Kind.SALE and original),
        "is_consumer_sale": rules.is_consumer_sale(document),
    }


def seller_of(document: Document) -> Facts:
    issuer, address = document.issuer, document.issuer.address
    town = f"{address.postal_code} {address.city}".strip()
    return {
        "name": issuer.legal_name,
        "address": ", ".join(filter(None, [address.street, town])),
        "siret": parties.siret_of(issuer),
        "vat_number": "" if taxes.is_franchised(document) else parties.vat_number_of(issuer),
        "naf_code": issuer.country_config.get("naf_code", ""),
    }


def _certification(operator: Operator) -> str:
    """Code cannot certify itself: only the operator can say that it holds a certificate."""
    number = operator.get("FRANCE_CERTIFICATE_NUMBER")
    return f"{operator.get('FRANCE_CERTIFICATE_CATEGORY')} {number}".strip() if number else ""


def _operation(document: Document) -> str:
    if document.voids:
        return "VOID"
    return "REFUND" if document.kind == Kind.CREDIT_NOTE else "SALE"


def _signed(amount: Decimal, document: Document) -> Decimal:
    return 0 - amount if document.kind == Kind.CREDIT_NOTE else amount


def _line(line: Line, document: Document) -> Facts:
    return {
        "description": line.description,
        "sku": line.sku,
        "kind": line.kind,
        "quantity": plain(_signed(line.quantity, document)),
        "unit_price": plain(line.unit_price, 2),
        "discount": plain(_signed(line.discount, document), 2),
        "rate": str(taxes.percent_of(line)),
        "exemption": line.exemption,
        "net": plain(_signed(line.net, document), 2),
        "vat": plain(_signed(line.tax, document), 2),
    }


def _breakdown(document: Document) -> list[Facts]:
    groups: dict[tuple[str, Decimal], list[Line]] = defaultdict(list)
    for line in document.lines:
        groups[_reporting_category(line, document), taxes.percent_of(line)].append(line)

    def euros(amount: Decimal) -> str:
        return str(_signed(taxes.in_euros(amount, document), document))

    return [
        {
            "category": category,
            "rate": str(percent),
            "net": euros(total(line.net for line in lines)),
            "vat": euros(total(line.tax for line in lines)),
        }
        for (category, percent), lines in groups.items()
    ]


def _reporting_category(line: Line, document: Document) -> str:
    if taxes.treatment_of(line, document).category in _NOT_TAXED_IN_FRANCE:
        return "TNT1"
    return "TPS1" if line.kind == "service" else "TLB1"
