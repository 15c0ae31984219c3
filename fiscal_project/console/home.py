"""The home page: is anything wrong, and how is business?"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import console
from accounts.console.display import locale
from accounts.models import Company
from fiscal_project.console import figures
from fiscal_project.console.troubles import troubles
from invoicing.models import Invoice


def page(call: console.Call) -> HttpResponseBase:
    companies = list(console.visible(Company, call.actor).defer("secrets").order_by("id"))
    modes = sorted({"live" if company.live else "test" for company in companies})
    mode = _chosen(call, "mode", modes)
    shown = [company for company in companies if company.live == (mode == "live")]
    invoices: Any = admin.site.get_model_admin(Invoice)
    return console.render(
        call,
        "console/home.html",
        _("Home"),
        troubles=troubles(call, companies),
        shortcuts=invoices.buttons(call.request) if companies else [],
        may_set_up=console.MANAGE.allows(call.request),
        modes=modes,
        mode=mode,
        **(_charts(call, shown) if shown else {}),
    )


def _charts(call: console.Call, companies: list[Company]) -> dict[str, Any]:
    today = timezone.localdate()
    sales = figures.sales(companies, today)
    busiest = Counter(dict.fromkeys(map(figures.currency_of, companies), 0))
    for row in sales:
        busiest[figures.currency_of(row.company)] += row.documents
    currencies = [code for code, _count in busiest.most_common()]
    currency = _chosen(call, "currency", currencies)
    own = [company for company in companies if figures.currency_of(company) == currency]
    days = figures.by_day((row for row in sales if row.company in own), today)
    ages = figures.receivables(own, today)
    countries = figures.by_country(sales)
    return {
        "currencies": sorted(currencies),
        "currency": currency,
        "sold": sum(days.values()),
        "sold_today": days[today],
        "best_day": max(days.values()),
        "days": _bars(list(days.items())),
        "owed": sum(amount for _label, amount in ages),
        "ages": _bars(ages),
        "countries": _bars(
            [
                (locale().territories[country], console.money(amount, code), count)
                for country, code, amount, count in countries
            ]
        ),
    }


def _bars(rows: Sequence[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """Adds to each row how long its last value's bar is, in percent of the longest."""
    longest = max((row[-1] for row in rows), default=0)
    return [(*row, round(100 * max(row[-1], 0) / longest) if longest > 0 else 0) for row in rows]


def _chosen(call: console.Call, name: str, offered: list[str]) -> str:
    wanted = call.request.GET.get(name)
    return wanted if wanted in offered else next(iter(offered), "")
