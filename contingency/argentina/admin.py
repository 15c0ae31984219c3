"""The CAEA of each fortnight, and how each point of sale has accounted for it."""

from datetime import datetime

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts import console
from adapters.argentina import dates
from adapters.errors import ServiceError
from contingency.argentina import fortnights
from contingency.argentina.models import Caea, CaeaPoint


@admin.register(Caea)
class CaeaAdmin(console.ModelAdmin):
    list_display = ("code", "company", "fortnight", "standing", "deadline")
    list_filter = ("company", "valid_from")
    list_select_related = ("company",)
    search_fields = ("code",)
    ordering = ("-valid_from",)
    fields = (*list_display, "points_of_sale", "arca_warnings")
    readonly_fields = fields

    def get_queryset(self, request: HttpRequest) -> QuerySet[Caea]:
        return super().get_queryset(request).prefetch_related("points")

    @admin.display(description=_("fortnight"), ordering="valid_from")
    def fortnight(self, caea: Caea) -> str:
        return f"{console.day(caea.valid_from)} – {console.day(caea.valid_until)}"

    @admin.display(description=_("status"))
    def standing(self, caea: Caea) -> str:
        today = dates.today()
        if today < caea.valid_from:
            return console.badge(_("Held for the next fortnight"), "info")
        if today <= caea.valid_until:
            return console.badge(_("In force"), "success")
        if _deadline(caea):
            return console.badge(CaeaPoint.Status.OPEN.label, "warning")
        return console.badge(_("Accounted for"))

    @admin.display(description=_("to be reported by"), ordering="report_by")
    def deadline(self, caea: Caea) -> str:
        running = _deadline(caea)
        return console.countdown(running) if running else console.day(caea.report_by)

    @admin.display(description=_("points of sale"))
    def points_of_sale(self, caea: Caea) -> str:
        rows = [
            (
                point,
                console.number(fortnights.vouchers_of(point).count()),
                point.get_status_display(),
                console.moment(point.closed_at),
            )
            for point in sorted(caea.points.all(), key=lambda point: point.number)
        ]
        headings = (_("Point of sale"), _("Vouchers"), _("Status"), _("Accounted for"))
        return console.table(headings, rows, numeric=[1])

    @admin.display(description=_("ARCA's warnings"))
    def arca_warnings(self, caea: Caea) -> str:
        return " ".join(each["message"] for each in caea.warnings) or self.empty_value_display

    @console.list_action(_("Ask ARCA now"), console.BOOKKEEP, icon="sync")
    def obtain(self, call: console.Call) -> None:
        companies = console.visible(fortnights.companies_with_caea(), call.actor)
        if not companies:
            call.warn(_("No location has a CAEA point of sale. Give one in its settings."))
        for company in companies:
            try:
                fortnights.obtain(company)
            except ServiceError as error:
                call.fail(f"{company}: {console.sentence(error)}")
            else:
                call.succeed(_("%s holds every CAEA that can be had today.") % company)


def _deadline(caea: Caea) -> datetime | None:
    """It runs from the end of the fortnight until every point of sale is accounted for."""
    is_open = any(point.status == CaeaPoint.Status.OPEN for point in caea.points.all())
    return dates.end_of(caea.report_by) if is_open and dates.today() > caea.valid_until else None
