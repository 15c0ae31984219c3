"""The sidebar. An entry leads to its first page that the user may open; the others are tabs."""

from dataclasses import replace
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.pages import PAGES
from accounts.models import Company
from fiscal_project.regimes import DECLARATIONS, FEATURES
from fiscal_project.regimes.parts import Entry, Feature


def _regimes_with(feature: Feature) -> tuple[str, ...]:
    return tuple(name for name, each in DECLARATIONS.items() if feature in each.features)


_DAILY = [
    Entry(_("Home"), "home", [(_("Overview"), "admin:index"), "accounts.Alert"]),
    Entry(_("Invoices"), "receipt_long", ["invoicing.Invoice", "invoicing.Payment"]),
    Entry(_("Clients"), "group", ["invoicing.Client"]),
    Entry(_("Products"), "inventory_2", ["invoicing.Product"]),
    Entry(_("Reports"), "bar_chart", [("", "admin:sales_report")]),
    Entry(
        "e-conomic",
        "sync_alt",
        ["economics_sync.EconomicsUpload", "economics_sync.EconomicsConnection"],
    ),
]
_AUTHORITIES = [
    Entry(_("Deliveries"), "send", ["invoicing.FiscalRecord"]),
    *(replace(entry, regimes=_regimes_with(each)) for each in FEATURES for entry in each.menu),
]
_SET_UP = [
    Entry(
        _("Locations"),
        "storefront",
        ["accounts.Location", "accounts.Company", "accounts.PointOfSale", "accounts.Certificate"],
    ),
    Entry(_("Taxes"), "percent", ["invoicing.Tax", "invoicing.TaxRule"]),
    Entry(
        _("API and mail"),
        "key",
        [
            "accounts.ApiKey",
            "accounts.WebhookEndpoint",
            "accounts.WebhookDelivery",
            "accounts.Mail",
        ],
    ),
    Entry(
        _("Account"),
        "manage_accounts",
        [
            "accounts.User",
            "accounts.Account",
            (_("Usage"), "admin:usage"),
            "accounts.Subscription",
            "accounts.AuditEntry",
        ],
    ),
    Entry(
        _("Server"),
        "dns",
        [
            "django_celery_beat.PeriodicTask",
            "accounts.MachineTranslation",
            "accounts.BlockedAddress",
        ],
    ),
]
SECTIONS = [("", _DAILY), (_("Authorities"), _AUTHORITIES), (_("Set-up"), _SET_UP)]


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    """In the shape that Unfold's template reads."""
    if "sidebar" not in vars(request):
        companies = console.visible(Company, console.actor_of(request))
        regimes = set(companies.values_list("regime", flat=True).distinct())
        vars(request)["sidebar"] = [
            {"title": title, "items": _items(request, entries, regimes)}
            for title, entries in SECTIONS
        ]
    return vars(request)["sidebar"]  # type: ignore[no-any-return]


def _items(request: HttpRequest, entries: list[Entry], regimes: set[str]) -> list[dict[str, Any]]:
    items = []
    for entry in entries:
        tabs = [tab for page in entry.pages if (tab := _tab(request, page))]
        if tabs and (not entry.regimes or regimes.intersection(entry.regimes)):
            on_a_tab = any(request.path == tab["link"] for tab in tabs)
            items.append(
                {
                    "title": entry.title,
                    "icon": entry.icon,
                    "link": tabs[0]["link"],
                    "active": any(tab["active"] for tab in tabs),
                    "has_permission": True,
                    "tabs": tabs if on_a_tab and len(tabs) > 1 else [],
                }
            )
    return items


def _tab(request: HttpRequest, page: Any) -> dict[str, Any] | None:
    if isinstance(page, str):
        model = apps.get_model(page)
        link = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
        title, beginning = capfirst(model._meta.verbose_name_plural), link
        allowed = admin.site.get_model_admin(model).has_view_permission(request)
    else:
        title, name, *arguments = page
        link = reverse(name, args=arguments)
        # The page's siblings count as the same place: `reports/taxes/` as `reports/sales/`.
        beginning = "/".join(link.split("/")[:3])
        own = PAGES.get(name.removeprefix("admin:"))
        allowed = own is None or own[2].allows(request, writes=False)
    active = (
        request.path == link
        if link == reverse("admin:index")
        else request.path.startswith(beginning)
    )
    return {"title": title, "link": link, "active": active} if allowed else None
