"""The till journal, its archives and the e-reports in the console."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.template.defaultfilters import filesizeformat
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.history import VERBS
from accounts.console.scoping import label_of
from accounts.models import Company
from invoicing.journal import checks, closings, reports
from invoicing.journal.book import TillBook, journalled_tills
from invoicing.journal.models import JournalArchive, JournalEntry, JournalReport
from invoicing.models import Invoice, PaymentMethod

Status = JournalReport.Status
CATEGORIES = {"goods": _("Goods"), "service": _("Services"), "not_taxed": _("Not taxed here")}
PAYMENTS = {**dict(PaymentMethod.choices), "account": _("On account")}

VERBS.update(
    {
        "journal.closed": _("Day closed"),
        "journal.archived": _("Archived"),
        "journal.report_queued": _("Queued for sending"),
        "invoice.duplicated": _("Duplicate printed"),
    }
)


class TillForm(console.Form):
    aliases = {"location_id": "till"}

    till: forms.ModelChoiceField = forms.ModelChoiceField(None, label=_("Till"))

    def prepare(self) -> None:
        field: Any = self.fields["till"]
        field.queryset = journalled_tills()
        field.label_from_instance = lambda till: f"{till.location} · {label_of(till)}"


class ArchiveForm(TillForm):
    starts_on = forms.DateField(label=_("First day"))
    ends_on = forms.DateField(label=_("Last day"), help_text=_("Only closed days are archived."))


@admin.register(JournalEntry)
class JournalEntryAdmin(console.ModelAdmin):
    list_display = ("__str__", "till", "period", "about", "total", "signed")
    list_filter = ("register", "point_of_sale", "ends_on")
    fields = readonly_fields = ("summary", "by_rate", "by_payment", "proof")

    signed = console.moment_column("created_at", _("Signed"))

    def get_queryset(self, request: HttpRequest) -> QuerySet[JournalEntry]:
        related = ("company", "point_of_sale__location", "record__invoice")
        return super().get_queryset(request).select_related(*related)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.fields if obj and _figures(obj) else ("summary", "proof")

    @console.list_action(
        _("Close the day"),
        console.BOOKKEEP,
        form=TillForm,
        confirm=_("Each day is closed by itself once it has ended. This closes today now."),
        icon="lock_clock",
    )
    def close_day(self, call: console.Call) -> Any:
        closing = closings.close_day(call.actor, call.data["till"])
        call.succeed(_("The day is closed."))
        return redirect(console.url_of(closing))

    @admin.display(description=_("till"))
    def till(self, row: JournalEntry) -> str:
        return _till(row)

    @admin.display(description=_("period"), ordering="ends_on")
    def period(self, row: JournalEntry) -> str:
        return _period(row)

    @admin.display(description=_("about"))
    def about(self, row: JournalEntry) -> Any:
        if row.entry is None or row.entry.faults:
            return console.badge(_("Altered"), "danger")
        return str(row.record) if row.record else row.entry.description

    @admin.display(description=_("total"))
    def total(self, row: JournalEntry) -> str:
        figures = _figures(row)
        return _money(figures.total, row.company) if figures else ""

    @admin.display(description=_("summary"))
    def summary(self, row: JournalEntry) -> str:
        entry = row.entry
        pairs = [
            (_("Till"), self.till(row)),
            (_("Period"), _period(row)),
            (_("Document"), row.record and console.link(row.record.invoice, row.record)),
            (_("Operator"), entry and entry.operator),
            (_("Description"), entry and entry.description),
            (
                _("Altered"),
                row.translated(*entry.faults) if entry else _("It cannot be read."),
            ),
        ]
        return console.facts([*pairs, *_totals(row)])

    @admin.display(description=_("by VAT rate"))
    def by_rate(self, row: JournalEntry) -> str:
        lines = (
            [console.percent(each.rate), *(_money(a, row.company) for a in (each.net, each.tax))]
            for each in _figures(row).rates
        )
        return console.table([_("Rate"), _("Net"), _("Tax")], lines, numeric=(1, 2))

    @admin.display(description=_("by payment method"))
    def by_payment(self, row: JournalEntry) -> str:
        paid = _figures(row).payments.items()
        return console.facts((PAYMENTS.get(m, m), _money(a, row.company)) for m, a in paid)

    @admin.display(description=_("signature"))
    def proof(self, row: JournalEntry) -> str:
        fingerprint = row.entry and row.entry.certificate
        signed_at = console.moment(row.created_at, row.point_of_sale.location.zone)
        return console.facts([(_("Signed"), signed_at), (_("Certificate's SHA-256"), fingerprint)])


@admin.register(JournalArchive)
class JournalArchiveAdmin(console.ModelAdmin):
    list_display = ("period", "till", "file_size", "made")
    list_filter = ("manifest__point_of_sale", "manifest__ends_on")
    fields = readonly_fields = ("summary",)

    made = console.moment_column("created_at")

    def get_queryset(self, request: HttpRequest) -> QuerySet[JournalArchive]:
        related = ("manifest__company", "manifest__point_of_sale__location")
        return super().get_queryset(request).select_related(*related).defer("content")

    @console.list_action(_("Archive a period"), console.BOOKKEEP, form=ArchiveForm, icon="archive")
    def create(self, call: console.Call) -> Any:
        archive = closings.create_archive(call.actor, **call.data)
        call.succeed(_("The archive is sealed. Keep a copy away from this server."))
        return redirect(console.url_of(archive))

    @console.row_action(_("Download"), console.READ, writes=False, icon="download", tone="primary")
    def download(self, call: console.Call) -> Any:
        return console.download_file(call.row.file)

    @console.row_action(_("Check"), console.READ, writes=False, icon="verified")
    def recheck(self, call: console.Call) -> Any:
        manifest = call.row.manifest
        if faults := checks.archive_faults(TillBook(manifest.point_of_sale), manifest):
            return call.fail(_("The archive has been altered: %s") % console.translated(faults[0]))
        return _("Every signature, link and total in the archive is right.")

    @admin.display(description=_("period"), ordering="manifest__ends_on")
    def period(self, row: JournalArchive) -> str:
        return _period(row.manifest)

    @admin.display(description=_("till"))
    def till(self, row: JournalArchive) -> str:
        return _till(row.manifest)

    @admin.display(description=_("size"), ordering="size")
    def file_size(self, row: JournalArchive) -> str:
        return filesizeformat(row.size)

    @admin.display(description=_("summary"))
    def summary(self, row: JournalArchive) -> str:
        where = [(_("Till"), self.till(row)), (_("Period"), self.period(row))]
        file = [(_("Size"), self.file_size(row)), ("SHA-256", row.sha256)]
        return console.facts([*where, *_totals(row.manifest), *file])


@admin.register(JournalReport)
class JournalReportAdmin(console.ModelAdmin):
    list_display = ("period", "kind", "company", "status_badge", "revision", "total")
    list_filter = ("status", "kind", "company", "ends_on")
    fields = readonly_fields = ("summary", "by_day")

    status_badge = console.badge_column(
        "status",
        {
            **dict.fromkeys(JournalReport.ON_THE_WAY, "info"),
            Status.READY: "warning",
            Status.ACCEPTED: "success",
            Status.REJECTED: "danger",
        },
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[JournalReport]:
        return super().get_queryset(request).select_related("company").defer("content")

    @console.row_action(
        _("Download"), console.READ, when=lambda row: row.revision, writes=False, icon="download"
    )
    def download(self, call: console.Call) -> Any:
        return console.download_file(reports.report_file(call.row))

    @console.row_action(
        _("Send"),
        console.BOOKKEEP,
        when=lambda row: row.status in (Status.READY, Status.REJECTED),
        confirm=_("This sends the period's totals to your approved platform."),
        icon="send",
        tone="primary",
    )
    def send(self, call: console.Call) -> Any:
        queued = reports.send_report(call.actor, call.row)
        call.succeed(_("The report is queued."))
        return redirect(console.url_of(queued))

    @admin.display(description=_("period"), ordering="ends_on")
    def period(self, row: JournalReport) -> str:
        return _period(row)

    @admin.display(description=_("total"))
    def total(self, row: JournalReport) -> str:
        return _money(sum(line.total for line in row.lines) if row.revision else None, row.company)

    @admin.display(description=_("summary"))
    def summary(self, row: JournalReport) -> str:
        remarks = format_html_join(
            "", "<p>{}</p>", ((row.translated(each["message"]),) for each in row.remarks)
        )
        return console.facts(
            [
                (_("Company"), row.company),
                (_("Status"), self.status_badge(row)),
                (_("Total"), self.total(row)),
                (_("Corrective"), _("Replaces an earlier report") if row.corrective else ""),
                (_("Made"), console.moment(row.sealed_at)),
                (_("Platform's reference"), row.reference),
                (_("Platform's answer"), remarks),
                (_("Last error"), row.translated(row.last_error)),
            ]
        )

    @admin.display(description=_("by day"))
    def by_day(self, row: JournalReport) -> str:
        lines = (
            [
                *(console.day(line.day), CATEGORIES[line.category], console.percent(line.rate)),
                *(_money(amount, row.company) for amount in (line.net, line.tax, line.total)),
            ]
            for line in row.lines
        )
        headings = [_("Date"), _("Category"), _("Rate"), _("Net"), _("Tax"), _("Total")]
        return console.table(headings, lines, numeric=(3, 4, 5))


@console.timeline_of(Invoice)
def duplicates(invoice: Invoice) -> Iterator[console.Event]:
    for row in JournalEntry.objects.filter(record__invoice=invoice).select_related("company"):
        detail = row.entry.description if row.entry else ""
        address = console.url_of(row)
        yield console.Event(row.created_at, _("Duplicate printed"), detail, address=address)


def _figures(row: JournalEntry) -> Any:
    return row.entry and row.entry.figures


def _totals(row: JournalEntry) -> list[tuple[Any, str]]:
    if not (figures := _figures(row)):
        return []
    amounts = (
        (_("Net"), figures.net),
        (_("Tax"), figures.tax),
        (_("Total"), figures.total),
        (_("Perpetual total, less returns"), figures.perpetual_total),
        (_("Perpetual total, plus returns"), figures.perpetual_absolute_total),
    )
    count = (_("Documents"), console.number(figures.count))
    return [count, *((label, _money(amount, row.company)) for label, amount in amounts)]


def _till(row: JournalEntry) -> str:
    return f"{row.point_of_sale.location} · {row.point_of_sale}"


def _period(row: JournalEntry | JournalReport) -> str:
    return " – ".join(map(console.day, dict.fromkeys([row.starts_on, row.ends_on])))


def _money(amount: Decimal | int | None, company: Company) -> str:
    return console.money(amount, company.regime_class.profile.currency)
