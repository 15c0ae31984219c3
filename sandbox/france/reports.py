"""Checks an e-reporting file of daily totals (flows 10.3 and 10.4)."""

import re
from functools import cache
from pathlib import Path

from lxml import etree

from sandbox.france.facturx import FileFault, validated
from sandbox.france.nodes import Node
from sandbox.france.rules import RATES, Checks


def check_report(content: bytes, siren: str, reference: Path | None) -> dict[str, str]:
    """The report's `flow_type`, its `period`, and its `type`, IN or RE."""
    root = validated(content, _schema(reference) if reference else None)
    if broken := [name for name, holds in _checks(root, siren) if not holds]:
        raise FileFault("InvalidSchema", f"Règles non respectées : {', '.join(broken)}.")
    period = root.one("ReportPeriod")
    subject = "Payment" if root.all("PaymentsReport") else "Transaction"
    return {
        "flow_type": f"AggregatedCustomer{subject}Report",
        "period": f"{period['StartDate']}-{period['EndDate']}",
        "type": root["ReportDocument/TypeCode"],
    }


def _checks(root: Node, siren: str) -> Checks:
    header, period = root.one("ReportDocument"), root.one("ReportPeriod")
    first, last = period["StartDate"], period["EndDate"]
    blocks = root.all("TransactionsReport/Transactions")
    keys = {(each["Date"], each["TransactionsCurrency"], each["CategoryCode"]) for each in blocks}
    yield "G1.104", 0 < len(header["Id"]) <= 50
    yield "G7.53", re.fullmatch("20[0-9]{12}", header["IssueDateTime/DateTimeString"])
    yield "G8.01", header["TypeCode"] in ("IN", "RE")
    yield "G6.26", header["Issuer/Id[@schemeId='0002']"] == siren
    yield "G7.52", header["Issuer/RoleCode"] in ("SE", "BY")
    yield "G1.09", re.fullmatch("(20[0-9]{6}){2}", first + last)
    yield "G6.25", first < last
    yield "TG-31", len(keys) == len(blocks)
    yield "G6.29", len(root.all("TransactionsReport") + root.all("PaymentsReport")) == 1
    for payment in root.all("PaymentsReport/Transactions/Payment"):
        yield "TT-96", first <= payment["Date"] <= last
        for paid in payment.all("SubTotals"):
            yield "G1.24", paid.number("TaxPercent") in RATES
            yield "G1.16", paid.number("Amount") >= 0
            yield "G6.27", paid["CurrencyCode"] in ("", "EUR")
    for block in blocks:
        parts = block.all("TaxSubtotal")
        yield "TT-77", first <= block["Date"] <= last
        yield "G1.68", block["CategoryCode"] in ("TLB1", "TPS1", "TNT1", "TMA1")
        yield "G1.24", parts and all(each.number("TaxPercent") in RATES for each in parts)
        for whole, part in (("TaxExclusiveAmount", "TaxableAmount"), ("TaxTotal", "TaxTotal")):
            yield "G1.14", re.fullmatch(r"-?[0-9]{1,17}(\.[0-9]{1,2})?", block[whole])
            yield "G1.53", block.number(whole) == sum(each.number(part) for each in parts)


@cache
def _schema(reference: Path) -> etree.XMLSchema:
    return etree.XMLSchema(etree.parse(reference / "france" / "e-reporting-xsd" / "ereporting.xsd"))
