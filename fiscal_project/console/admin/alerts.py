from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseRedirect
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Alert
from fiscal_project.console.troubles import remedy_for


class OpenFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("open", _("Unresolved")), ("resolved", _("Resolved"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        state = self.value()
        return queryset.filter(resolved_at__isnull=state == "open") if state else queryset


@admin.register(Alert)
class AlertAdmin(console.ModelAdmin):
    list_display = ("summary", "company", "raised", "state")
    list_filter = (OpenFilter, "company", "created_at")
    list_select_related = ("company",)
    fields = readonly_fields = ("message", "company", "raised", "state")

    raised = console.moment_column("created_at")

    @admin.display(description=_("message"))
    def summary(self, alert: Alert) -> str:
        return Truncator(alert.translated(alert.message)).chars(140)

    @admin.display(description=_("state"))
    def state(self, alert: Alert) -> str:
        if alert.resolved_at:
            return console.badge(_("Resolved"), "success")
        return (
            console.countdown(alert.deadline)
            if alert.deadline
            else console.badge(_("Unresolved"), "danger")
        )

    @console.row_action(
        _("See to it"),
        console.READ,
        writes=False,
        icon="build",
        tone="primary",
        when=lambda alert: alert.target_id or alert.company_id,
    )
    def see_to(self, call: console.Call) -> HttpResponseRedirect:
        return HttpResponseRedirect(remedy_for(call.request, call.row))

    @console.row_action(
        _("Mark as dealt with"),
        console.BOOKKEEP,
        when=lambda alert: alert.resolved_at is None,
        icon="check",
        confirm=_("The alert leaves the home page. It comes back if Fiscal meets its cause again."),
    )
    def dismiss(self, call: console.Call) -> str:
        Alert.objects.filter(id=call.row.id, resolved_at=None).update(resolved_at=timezone.now())
        return str(_("The alert is closed."))
