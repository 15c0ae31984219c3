"""Adds up sales and closings. All amounts are euros, negative for returns."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeVar

from adapters.document import Facts
from adapters.money import ZERO, total, trimmed
from adapters.till_journal import AtRate, Figures

Key = TypeVar("Key")
Pair = tuple[Decimal, Decimal]
"""Net and VAT."""
ON_ACCOUNT = "account"
"""The payment method of a sale that was not paid at the till."""


class Totals:
    def __init__(self) -> None:
        self.count = 0
        self.absolute = ZERO
        """Sales plus returns, where `total` is sales less returns."""
        self._by_rate: dict[Decimal, Pair] = {}
        self._by_payment: dict[str, Decimal] = defaultdict(lambda: ZERO)
        self._reported: dict[tuple[str, str, str], Pair] = {}
        self._paid: dict[tuple[str, str, str], Decimal] = defaultdict(lambda: ZERO)

    @property
    def total(self) -> Decimal:
        return total(net + vat for net, vat in self._by_rate.values())

    def add_sale(self, sale: Facts) -> None:
        if not sale["is_turnover"]:
            return
        amount = Decimal(sale["totals"]["total"])
        self.count += 1
        self.absolute += abs(amount)
        self._by_payment[sale["payment_method"]] += amount
        self.add_rates(sale["breakdown"])
        if sale["is_consumer_sale"]:
            is_paid = sale["payment_method"] != ON_ACCOUNT
            for part in sale["breakdown"]:
                paid = Decimal(part["net"]) + Decimal(part["vat"]) if is_paid else ZERO
                self._add_reported({**part, "date": sale["time"][:10], "paid": paid})

    def add_closing(self, closing: Facts) -> None:
        totals = closing["totals"]
        self.count += totals["count"]
        self.absolute += Decimal(totals["absolute_total"])
        for method, amount in totals["payments"].items():
            self._by_payment[method] += Decimal(amount)
        self.add_rates(totals["rates"])
        for part in closing.get("consumer_sales", ()):
            self._add_reported(part)

    def add_rates(self, parts: Iterable[Facts]) -> None:
        for part in parts:
            _add(self._by_rate, Decimal(part["rate"]), part)

    def amounts(self) -> dict[str, Any]:
        rates = sorted(self._by_rate.items(), reverse=True)
        net = total(net for net, _vat in self._by_rate.values())
        return {
            **_figures(net, self.total - net),
            "rates": [{"rate": str(rate), **_figures(*pair)} for rate, pair in rates],
        }

    def summary(self) -> Facts:
        return {
            **self.amounts(),
            "count": self.count,
            "absolute_total": str(self.absolute),
            "payments": {method: str(amount) for method, amount in self._by_payment.items()},
        }

    def consumer_sales(self) -> list[Facts]:
        """By the day of the sale, which for a late one is not the day of its closing."""
        return [
            {
                "date": day,
                "category": category,
                "rate": rate,
                "net": str(net),
                "vat": str(vat),
                "paid": str(self._paid[day, category, rate]),
            }
            for (day, category, rate), (net, vat) in sorted(self._reported.items())
        ]

    def _add_reported(self, part: Facts) -> None:
        key = part["date"], part["category"], part["rate"]
        _add(self._reported, key, part)
        self._paid[key] += Decimal(part["paid"])


def figures_of(closing: Facts) -> Figures:
    totals = closing["totals"]
    net, absolute = closing.get("perpetual_total"), closing.get("perpetual_absolute_total")
    return Figures(
        count=int(totals["count"]),
        net=Decimal(totals["net"]),
        tax=Decimal(totals["vat"]),
        total=Decimal(totals["total"]),
        rates=tuple(
            AtRate(fraction(each["rate"]), Decimal(each["net"]), Decimal(each["vat"]))
            for each in totals["rates"]
        ),
        payments={method: Decimal(amount) for method, amount in totals["payments"].items()},
        perpetual_total=Decimal(net) if net else None,
        perpetual_absolute_total=Decimal(absolute) if absolute else None,
    )


def fraction(percent: str) -> Decimal:
    return trimmed(Decimal(percent) / 100, 2)


def sum_of(closings: Iterable[Facts]) -> Totals:
    totals = Totals()
    for closing in closings:
        totals.add_closing(closing)
    return totals


def _add(sums: dict[Key, Pair], key: Key, part: Facts) -> None:
    net, vat = sums.get(key, (ZERO, ZERO))
    sums[key] = net + Decimal(part["net"]), vat + Decimal(part["vat"])


def _figures(net: Decimal, vat: Decimal) -> dict[str, str]:
    return {"net": str(net), "vat": str(vat), "total": str(net + vat)}
