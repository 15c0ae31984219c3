"""Reports in the console. Each is about one company, so test and real sales never add up."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Company, Location
from invoicing.catalogue.admin.base import companies_of
from invoicing.catalogue.companies import today_at
from invoicing.models import Client
from invoicing.reports.aging import aging_report
from invoicing.reports.books import book_report, month_of
from invoicing.reports.report import Report, Selection
from invoicing.reports.sales import sales_report
from invoicing.reports.screen import on_screen
from invoicing.reports.statement import statement_report
from invoicing.reports.taxes import taxes_report
from invoicing.reports.writing import download

_GROUPINGS = {
    "day": _("Day"),
    "week": _("Week"),
    "month": _("Month"),
    "quarter": _("Quarter"),
    "year": _("Year"),
    "client": _("Client"),
    "product": _("Product"),
    "location": _("Location"),
    "payment_method": _("Payment method"),
    "invoice": _("Invoice"),
}


class ReportForm(console.Form):
    company = forms.ModelChoiceField(
        Company.objects.order_by("legal_name"), label=_("Company"), empty_label=None
    )
    location = forms.ModelChoiceField(
        Location.objects.order_by("name"), label=_("Location"), required=False, empty_label=_("All")
    )
    client = forms.ModelChoiceField(Client.objects.all(), required=False, widget=forms.HiddenInput)
    start_date = forms.DateField(label=_("From"), required=False)
    end_date = forms.DateField(label=_("To"), required=False)

    def clean(self) -> None:
        asked = self.cleaned_data
        start, end = asked.get("start_date"), asked.get("end_date")
        if start and end and end < start:
            self.add_error("end_date", _("The period ends before it starts."))
        if asked.get("location") and asked["location"].company != asked.get("company"):
            self.add_error("location", _("The location belongs to another company."))
        if asked.get("client") and asked["client"].company != asked.get("company"):
            asked["client"] = None


class SalesForm(ReportForm):
    group_by = forms.ChoiceField(label=_("One row for each"), choices=_GROUPINGS)


class AgingForm(ReportForm):
    start_date = None  # type: ignore[assignment]
    end_date = forms.DateField(label=_("As of"), required=False, help_text=_("Empty means now."))


class BookForm(ReportForm):
    name = forms.ChoiceField(label=_("Book"))

    def prepare(self) -> None:
        field: Any = self.fields["name"]
        field.choices = _book_titles(self.call)


@dataclass(frozen=True, slots=True)
class Page:
    title: Any
    form: type[ReportForm]
    report: Callable[..., Report]


PAGES = {
    "sales": Page(_("Sales"), SalesForm, sales_report),
    "taxes": Page(_("Tax collected"), ReportForm, taxes_report),
    "aging": Page(_("Receivables by age"), AgingForm, aging_report),
    "statement": Page(_("Client statements"), ReportForm, statement_report),
    "books": Page(_("Sales books"), BookForm, book_report),
}


def _register(name: str) -> None:
    @console.page(f"reports/{name}/", f"{name}_report", console.READ)
    def view(call: console.Call) -> HttpResponseBase:
        return _show(call, name)


for _name in PAGES:
    _register(_name)


def _show(call: console.Call, name: str) -> HttpResponseBase:
    page, query = PAGES[name], call.request.GET.dict()
    form = page.form(call, {**_defaults(call, name), **query})
    shown: dict[str, Any] = {"form": form, "tabs": _tabs(call, name, form.data.get("company"))}
    if form.is_valid():
        asked = dict(form.cleaned_data)
        options = {key: asked.pop(key) for key in ("group_by", "name") if key in asked}
        try:
            report = page.report(Selection(actor=call.actor, **asked), **options)
        except console.REFUSALS as refusal:
            console.add_refusal(form, refusal)
        else:
            if query.get("format") in ("csv", "xlsx"):
                return download(report, query["format"])
            company = asked["company"]
            shown |= on_screen(report, company)
            shown |= {"client": asked["client"], "test_data": not company.live, "is_run": True}
    return console.render(call, "reports/report.html", page.title, **shown)


def _defaults(call: console.Call, name: str) -> dict[str, Any]:
    """This month, for the first company that has such a report. Real ones come first."""
    companies = sorted(companies_of(call.request), key=lambda company: not company.live)
    company = next((each for each in companies if name != "books" or each.regime_class.books), None)
    if company is None:
        return {}
    first, last = month_of(today_at(company))
    period = {} if name == "aging" else {"start_date": first, "end_date": last}
    book = next(iter(company.regime_class.books), "")
    return {"company": company.id, "group_by": "day", "name": book, **period}


def _tabs(call: console.Call, current: str, company_id: object) -> list[tuple[Any, str, bool]]:
    query = {"company": str(company_id)} if company_id else {}
    return [
        (page.title, reverse(f"admin:{name}_report", query=query), name == current)
        for name, page in PAGES.items()
        if name != "books" or _book_titles(call)
    ]


def _book_titles(call: console.Call) -> dict[str, str]:
    one_per_regime = companies_of(call.request).order_by("regime").distinct("regime")
    regimes = (company.regime_class for company in one_per_regime)
    return {name: book.title for regime in regimes for name, book in regime.books.items()}
