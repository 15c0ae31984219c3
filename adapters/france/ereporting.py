"""E-reporting of sales to consumers: flow 10.3 of the DGFiP's external specifications."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from dateutil.relativedelta import relativedelta

from adapters import xml
from adapters.document import Facts
from adapters.france import endpoints, terms, vat
from adapters.france.flows import Flows
from adapters.france.platform import errors_of
from adapters.money import total
from adapters.printing import File
from adapters.records import Outcome, Remark, Verdict
from adapters.site import Site
from adapters.wire import Wire

tag = xml.Builder()


def period_of(day: date, vat_regime: str) -> tuple[date, date]:
    """Ten days under the monthly VAT regime, two months under the franchise, else a month."""
    month_end = relativedelta(day=31)
    if vat_regime == "monthly":
        first = day.replace(day=min((day.day - 1) // 10, 2) * 10 + 1)
        return first, day + month_end if first.day == 21 else first.replace(day=first.day + 9)
    if vat_regime == vat.FRANCHISE:
        first = day.replace(month=day.month - (day.month - 1) % 2, day=1)
        return first, first + relativedelta(months=1, day=31)
    return day.replace(day=1), day + month_end


def report(
    site: Site, totals: Sequence[Facts], first: date, last: date, *, id: str, corrective: bool
) -> File:
    """`totals` are sorted by day and category. A corrective report replaces the whole period."""
    blocks = groupby(totals, lambda part: (part["date"], part["category"]))
    root = tag(
        "Report",
        tag(
            "ReportDocument",
            tag("Id", id),
            tag("IssueDateTime", tag("DateTimeString", _now(site))),
            tag("TypeCode", "RE" if corrective else "IN"),
            _sender(site),
            _seller("Issuer", site),
        ),
        tag(
            "TransactionsReport",
            tag(
                "ReportPeriod",
                tag("StartDate", f"{first:%Y%m%d}"),
                tag("EndDate", f"{last:%Y%m%d}"),
            ),
            [_block(site, *key, list(parts)) for key, parts in blocks],
        ),
    )
    name = f"e-reporting-{site.issuer.tax_id}-{first:%Y%m%d}-{last:%Y%m%d}.xml"
    return File(name, "application/xml", xml.serialize(root))


def deliver(site: Site, id: str, file: File, wire: Wire) -> Verdict:
    flows = Flows(site, wire)
    flow = flows.find(id)
    if flow is None:
        receipt = flows.submit(file, id, "FRR", "B2C")
        if isinstance(receipt, Remark):
            return Verdict(Outcome.REJECTED, remarks=(receipt,))
        flow = flows.read(receipt.id)
    if flow.acknowledgement == "Error":
        return Verdict(Outcome.REJECTED, flow.id, errors_of(flow))
    outcome = Outcome.ACCEPTED if flow.acknowledgement == "Ok" else Outcome.RECEIVED
    return Verdict(outcome, flow.id, flow.remarks)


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


def _block(site: Site, day: str, category: str, parts: list[Facts]) -> xml.Element:
    on_debits = category == "TPS1" and site.config.get("vat_on_debits")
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
