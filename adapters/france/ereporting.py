"""E-reporting of sales to consumers: flows 10.3 and 10.4 of the DGFiP's specifications."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from dateutil.relativedelta import relativedelta

from adapters import xml
from adapters.document import Facts
from adapters.france import endpoints, taxes, terms
from adapters.france.flows import Flows
from adapters.france.platform import errors_of
from adapters.france.totals import fraction
from adapters.money import total
from adapters.printing import File
from adapters.records import Outcome, Remark, Verdict
from adapters.site import Site
from adapters.till_journal import Period, ReportKind, ReportLine
from adapters.wire import Wire

SERVICES = "TPS1"
_CATEGORIES = {"TLB1": "goods", SERVICES: "service", "TNT1": "not_taxed"}

tag = xml.Builder()


def period_of(kind: ReportKind, day: date, vat_regime: str) -> Period:
    """A month; ten days for sales under the monthly VAT regime; two months under the franchise."""
    month_end = day + relativedelta(day=31)
    if vat_regime == "monthly" and kind == ReportKind.SALES:
        first = day.replace(day=min((day.day - 1) // 10, 2) * 10 + 1)
        return Period(kind, first, month_end if first.day == 21 else first + relativedelta(days=9))
    if vat_regime == taxes.FRANCHISE:
        first = day.replace(month=day.month - (day.month - 1) % 2, day=1)
        return Period(kind, first, first + relativedelta(months=1, day=31))
    return Period(kind, day.replace(day=1), month_end)


def periods(sales: Iterable[Facts], config: Facts) -> Iterator[tuple[date, Period]]:
    """Payments are reported for services, unless VAT is paid on debits (CGI art. 290 A)."""
    for part in sales:
        day = date.fromisoformat(part["date"])
        yield day, period_of(ReportKind.SALES, day, config["vat_regime"])
        if _is_paid_service(part) and not config.get("vat_on_debits"):
            yield day, period_of(ReportKind.PAYMENTS, day, config["vat_regime"])


def totals_for(sales: Iterable[Facts], period: Period) -> list[Facts]:
    inside = [part for part in sales if str(period.first) <= part["date"] <= str(period.last)]
    if period.kind == ReportKind.SALES:
        return [_only(part, "net", "vat") for part in inside]
    return _net_of_refunds([_only(part, "paid") for part in inside if _is_paid_service(part)])


def line_of(part: Facts) -> ReportLine:
    net, tax = (Decimal(part[name]) if name in part else None for name in ("net", "vat"))
    return ReportLine(
        day=date.fromisoformat(part["date"]),
        category=_CATEGORIES[part["category"]],
        rate=fraction(part["rate"]),
        net=net,
        tax=tax,
        total=Decimal(part["paid"]) if net is None or tax is None else net + tax,
    )


def report(
    site: Site, totals: Sequence[Facts], period: Period, *, id: str, corrective: bool
) -> File:
    """`totals` are sorted by day and category. A corrective report replaces the whole period."""
    blocks = groupby(totals, lambda part: (part["date"], part["category"]))
    first, last = f"{period.first:%Y%m%d}", f"{period.last:%Y%m%d}"
    dates = tag("ReportPeriod", tag("StartDate", first), tag("EndDate", last))
    if period.kind == ReportKind.SALES:
        subject = "ventes"
        body = tag("TransactionsReport", dates, [_sales(site, *k, list(p)) for k, p in blocks])
    else:
        subject = "encaissements"
        body = tag("PaymentsReport", dates, [_payments(key[0], parts) for key, parts in blocks])
    heading = tag(
        "ReportDocument",
        tag("Id", id),
        tag("IssueDateTime", tag("DateTimeString", _now(site))),
        tag("TypeCode", "RE" if corrective else "IN"),
        _sender(site),
        _seller("Issuer", site),
    )
    name = f"e-reporting-{subject}-{site.issuer.tax_id}-{first}-{last}.xml"
    return File(name, "application/xml", xml.serialize(tag("Report", heading, body)))


def deliver(site: Site, id: str, file: File, flow_id: str, wire: Wire) -> Verdict:
    flows = Flows(site, wire)
    flow = flows.read(flow_id) if flow_id else flows.find(id)
    if flow is None:
        receipt = flows.submit(file, id, "FRR", "B2C")
        if isinstance(receipt, Remark):
            return Verdict(Outcome.REJECTED, remarks=(receipt,))
        flow = flows.read(receipt.id)
    if flow.acknowledgement == "Error":
        return Verdict(Outcome.REJECTED, flow.id, errors_of(flow))
    outcome = Outcome.ACCEPTED if flow.acknowledgement == "Ok" else Outcome.RECEIVED
    return Verdict(outcome, flow.id, flow.remarks)


def _is_paid_service(part: Facts) -> bool:
    return part["category"] == SERVICES and Decimal(part["paid"]) != 0


def _net_of_refunds(payments: list[Facts]) -> list[Facts]:
    """No amount may be negative (G1.16), so a day's excess of refunds lowers other days at its
    rate: the nearest earlier ones, then later ones.
    """
    paid = [Decimal(part["paid"]) for part in payments]
    for index, part in enumerate(payments):
        for other in (*range(index - 1, -1, -1), *range(index + 1, len(paid))):
            if payments[other]["rate"] == part["rate"] and paid[index] < 0 < paid[other]:
                moved = min(paid[other], -paid[index])
                paid[other] -= moved
                paid[index] += moved
    netted = zip(payments, paid, strict=True)
    return [{**part, "paid": str(amount)} for part, amount in netted if amount > 0]


def _only(part: Facts, *amounts: str) -> Facts:
    return {name: part[name] for name in ("date", "category", "rate", *amounts)}


def _now(site: Site) -> str:
    return f"{datetime.now(site.time_zone):%Y%m%d%H%M%S}"


def _sender(site: Site) -> xml.Element:
    """The state wants the platform here. What a platform wants from its client is unpublished."""
    number, name = (
        site.operator.get(endpoints.platform_setting(site, each)) for each in ("NUMBER", "NAME")
    )
    if number:
        return _party("Sender", number, "0238", name or number, "WK")
    return _seller("Sender", site)


def _seller(element: str, site: Site) -> xml.Element:
    return _party(element, site.issuer.tax_id, "0002", site.issuer.legal_name, "SE")


def _party(element: str, id: str, scheme: str, name: str, role: str) -> xml.Element:
    return tag(element, tag("Id", id, schemeId=scheme), tag("Name", name), tag("RoleCode", role))


def _sales(site: Site, day: str, category: str, parts: list[Facts]) -> xml.Element:
    on_debits = category == SERVICES and site.config.get("vat_on_debits")
    return tag(
        "Transactions",
        tag("Date", day.replace("-", "")),
        tag("TransactionsCurrency", "EUR"),
        tag("TaxDueDateTypeCode", terms.ON_DEBITS) if on_debits else None,
        tag("CategoryCode", category),
        tag("TaxExclusiveAmount", str(total(Decimal(part["net"]) for part in parts))),
        tag("TaxTotal", str(total(Decimal(part["vat"]) for part in parts))),
        [
            tag(
                "TaxSubtotal",
                tag("TaxPercent", part["rate"]),
                tag("TaxableAmount", part["net"]),
                tag("TaxTotal", part["vat"]),
            )
            for part in parts
        ],
    )


def _payments(day: str, parts: Iterable[Facts]) -> xml.Element:
    by_rate = [
        tag(
            "SubTotals",
            tag("TaxPercent", part["rate"]),
            tag("CurrencyCode", "EUR"),
            tag("Amount", part["paid"]),
        )
        for part in parts
    ]
    return tag("Transactions", tag("Payment", tag("Date", day.replace("-", "")), by_rate))
