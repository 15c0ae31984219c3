"""The arithmetic of EN 16931 and the French BR-FR rules, which the schema does not check."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from sandbox.france.nodes import Node

_RATES = "0 0.9 1.05 1.75 2.1 5.5 7 8.5 9.2 9.6 10 13 19.6 20 20.6"
RATES = set(map(Decimal, _RATES.split()))
FRAMES = "[BSM][12489]|[BS]7|S[356]"
CENT = Decimal("0.01")
VAT_TOLERANCE = Decimal("0.05")
"""Tighter than the published rules, so that an error in the VAT arithmetic shows."""

Checks = Iterator[tuple[str, object]]
"""Each rule's name, and whether it holds."""


def broken_rules(root: Node) -> Iterator[str]:
    checks = [*_header(root), *_parties(root), *_lines(root), *_taxes(root), *_totals(root)]
    yield from dict.fromkeys(name for name, holds in checks if not holds)


def _header(root: Node) -> Checks:
    header = root.one("ExchangedDocument")
    frame = root.one("BusinessProcessSpecifiedDocumentContextParameter")["ID"]
    guideline = root.one("GuidelineSpecifiedDocumentContextParameter")["ID"]
    subjects = Counter(each["SubjectCode"] for each in header.all("IncludedNote"))
    cited = root.one("InvoiceReferencedDocument")
    cites = cited["IssuerAssignedID"] and cited["FormattedIssueDateTime/DateTimeString"]
    issued = header["IssueDateTime/DateTimeString"]
    due = root.one("DueDateDateTime")["DateTimeString"]
    yield "BR-01", guideline == "urn:cen.eu:en16931:2017"
    yield "BR-FR-01", len(header["ID"]) <= 35
    yield "BR-FR-02", re.fullmatch(r"[A-Za-z0-9+\-_/]+", header["ID"])
    yield "BR-FR-03", re.fullmatch("20[0-9]{6}", issued)
    yield "BR-FR-04", header["TypeCode"] in ("380", "381", "384", "386")
    yield "BR-FR-05", all(subjects[code] for code in ("PMT", "PMD", "AAB"))
    yield "BR-FR-06", all(subjects[code] < 2 for code in ("PMT", "PMD", "AAB"))
    yield "BR-FR-08", re.fullmatch(FRAMES, frame)
    yield "BR-FR-CO-04", header["TypeCode"] != "384" or cites
    yield "BR-FR-CO-05", header["TypeCode"] != "381" or cites
    yield "BR-FR-CO-07", not due or due >= issued or frame.endswith("2")
    if frame.endswith("2"):
        sums = root.one("SpecifiedTradeSettlementHeaderMonetarySummation")
        is_paid = sums.number("TotalPrepaidAmount") == sums.number("GrandTotalAmount")
        yield "BR-FR-CO-09", is_paid and due
    for means in root.descendants("SpecifiedTradeSettlementPaymentMeans"):
        account = means.all("PayeePartyCreditorFinancialAccount")
        yield "BR-61", means["TypeCode"] not in ("30", "58") or account


def _parties(root: Node) -> Checks:
    seller, buyer = root.one("SellerTradeParty"), root.one("BuyerTradeParty")
    siren = "SpecifiedLegalOrganization/ID[@schemeID='0002']"
    mailbox = "URIUniversalCommunication/URIID"
    yield "BR-06", seller["Name"]
    yield "BR-07", buyer["Name"]
    yield "BR-FR-10", re.fullmatch("[0-9]{9}", seller[siren])
    yield "BR-FR-12", buyer[mailbox]
    yield "BR-FR-13", seller[mailbox]
    for party in (seller, buyer):
        siret = party["GlobalID[@schemeID='0009']"]
        yield "BR-FR-09", not siret or (len(siret) == 14 and siret[:9] == party[siren])
    notes = {(each["SubjectCode"], each["Content"]) for each in root.descendants("IncludedNote")}
    if ("BAR", "B2B") in notes:
        yield "BR-FR-11", re.fullmatch("[0-9]{9}", buyer[siren])
        yield "BR-FR-21", buyer[f"{mailbox}[@schemeID='0225']"][:9] == buyer[siren]


def _lines(root: Node) -> Checks:
    lines = root.descendants("IncludedSupplyChainTradeLineItem")
    yield "BR-16", lines
    for line in lines:
        price = line.one("NetPriceProductTradePrice").number("ChargeAmount")
        quantity = line.number("SpecifiedLineTradeDelivery/BilledQuantity")
        adjustments = sum(map(_adjustment, line.descendants("SpecifiedTradeAllowanceCharge")))
        yield "BR-25", line["SpecifiedTradeProduct/Name"]
        yield "BR-27", price >= 0
        yield "BR-FR-DEC-02", _decimals(quantity) <= 4
        yield "BR-FR-DEC-03", _decimals(price) <= 6
        yield "BR-FR-DEC-01", _decimals(_net(line)) <= 2
        yield "BT-131", abs(quantity * price + adjustments - _net(line)) <= CENT


def _taxes(root: Node) -> Checks:
    bases: dict[tuple[str, Decimal], Decimal] = {}
    for line in root.descendants("IncludedSupplyChainTradeLineItem"):
        key = _tax_key(line.one("ApplicableTradeTax"))
        bases[key] = bases.get(key, Decimal(0)) + _net(line)
    taxes = root.one("ApplicableHeaderTradeSettlement").all("ApplicableTradeTax")
    yield "BR-CO-18", sorted(map(_tax_key, taxes)) == sorted(bases)
    for tax in taxes:
        category, rate = _tax_key(tax)
        base = tax.number("BasisAmount")
        has_reason = bool(tax["ExemptionReason"] or tax["ExemptionReasonCode"])
        yield "BR-FR-15", category in ("S", "E", "AE", "K", "G", "O", "Z")
        yield "BR-FR-16", rate in RATES
        yield f"BR-{category}-05", (rate > 0) == (category == "S")
        yield f"BR-{category}-08", base == bases.get((category, rate))
        yield f"BR-{category}-10", has_reason == (category not in ("S", "Z"))
        yield "BR-CO-17", abs(base * rate / 100 - tax.number("CalculatedAmount")) <= VAT_TOLERANCE


def _totals(root: Node) -> Checks:
    settlement = root.one("ApplicableHeaderTradeSettlement")
    sums = settlement.one("SpecifiedTradeSettlementHeaderMonetarySummation")
    lines, net, gross = map(
        sums.number, ("LineTotalAmount", "TaxBasisTotalAmount", "GrandTotalAmount")
    )
    tax = sums.number("TaxTotalAmount")
    taxes = settlement.all("ApplicableTradeTax")
    yield "BR-CO-10", lines == sum(map(_net, root.descendants("IncludedSupplyChainTradeLineItem")))
    yield "BR-CO-13", net == lines
    yield "BR-CO-14", tax == sum(each.number("CalculatedAmount") for each in taxes)
    yield "BR-CO-15", gross == net + tax
    yield "BR-CO-16", sums.number("DuePayableAmount") == gross - sums.number("TotalPrepaidAmount")
    if settlement["InvoiceCurrencyCode"] != "EUR":
        in_euros = sums["TaxTotalAmount[@currencyID='EUR']"]
        yield "BR-FR-CO-12", settlement["TaxCurrencyCode"] == "EUR" and in_euros


def _net(line: Node) -> Decimal:
    return line.one("SpecifiedTradeSettlementLineMonetarySummation").number("LineTotalAmount")


def _adjustment(node: Node) -> Decimal:
    return node.number("ActualAmount") * (1 if node["ChargeIndicator/Indicator"] == "true" else -1)


def _tax_key(tax: Node) -> tuple[str, Decimal]:
    return tax["CategoryCode"], tax.number("RateApplicablePercent")


def _decimals(value: Decimal) -> int:
    return -int(value.as_tuple().exponent)
