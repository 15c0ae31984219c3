"""The operator's review of machine translations, which all accounts share."""

from typing import Any

from django.contrib import admin
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import MachineTranslation

Status = MachineTranslation.Status


@admin.register(MachineTranslation)
class MachineTranslationAdmin(console.ModelAdmin):
    view_permission = change_permission = console.OPERATE
    list_display = ("__str__", "said", "meant", "state")
    list_filter = ("status", "regime", "language")
    search_fields = ("code", "original", "meaning")
    fields = ("regime", "code", "original", "model", "meaning", "steps", "status")
    readonly_fields = ("regime", "code", "original", "model")

    state = console.badge_column(
        "status", {Status.UNREVIEWED: "warning", Status.APPROVED: "success"}
    )

    @admin.display(description=_("original, without personal data"))
    def said(self, translation: MachineTranslation) -> str:
        return Truncator(translation.original).chars(120)

    @admin.display(description=_("meaning"))
    def meant(self, translation: MachineTranslation) -> str:
        return translation.meaning

    @console.bulk_action(_("Approve"), console.OPERATE)
    def approve(self, call: console.Call) -> Any:
        return _("Approved: %d.") % call.rows.exclude(meaning="").update(status=Status.APPROVED)

    @console.bulk_action(_("Reject, and show the original"), console.OPERATE)
    def reject(self, call: console.Call) -> Any:
        return _("Rejected: %d.") % call.rows.update(status=Status.REJECTED)
