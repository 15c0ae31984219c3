from collections.abc import Iterator

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import BlockedAddress, Mail
from accounts.notifications import mailing

Status = Mail.Status

_KINDS = {"alert": _("Alert"), "receipt": _("Document for the buyer")}
_TONES = {
    Status.PENDING: "info",
    Status.SENT: "success",
    Status.DELIVERED: "success",
    Status.BOUNCED: "danger",
    Status.SUPPRESSED: "warning",
    Status.FAILED: "danger",
}


class ResendForm(console.Form):
    recipient = forms.EmailField(
        label=_("recipient"), max_length=254, help_text=_("Correct it if it was mistyped.")
    )

    def prepare(self) -> None:
        self.initial["recipient"] = self.call.row.recipient


@admin.register(Mail)
class MailAdmin(console.SheetAdmin):
    view_permission = console.COLLECT
    list_display = ("recipient", "about", "state", "made")
    list_filter = ("status", "created_at", "account")
    search_fields = ("recipient", "subject")

    state = console.badge_column("status", _TONES)
    made = console.moment_column("created_at")

    @admin.display(description=_("subject"))
    def about(self, mail: Mail) -> object:
        return mail.subject or _KINDS.get(mail.kind, "")

    def cards(self, request: HttpRequest, row: Mail) -> Iterator[console.Card]:
        # A failure of sending is about the operator's mail server, and may name it.
        may_see_error = row.status == Status.BOUNCED or console.OPERATE.allows(request)
        facts = (
            (_("recipient"), row.recipient),
            (_("subject"), self.about(row)),
            (_("status"), self.state(row)),
            (_("error"), row.error if may_see_error else ""),
            (_("created"), console.moment(row.created_at)),
            (_("sent"), console.moment(row.sent_at)),
            (_("next try"), console.moment(row.next_attempt_at)),
        )
        yield _("mail"), console.facts(facts)

    @console.row_action(
        _("Send again"),
        console.COLLECT,
        form=ResendForm,
        when=lambda mail: mail.status != Status.PENDING,
        icon="forward_to_inbox",
    )
    def resend(self, call: console.Call) -> HttpResponseBase:
        again = mailing.resend(call.actor, call.row, call.data["recipient"])
        call.succeed(_("The mail is queued."))
        return redirect(console.url_of(again))


@admin.register(BlockedAddress)
class BlockedAddressAdmin(console.SheetAdmin):
    view_permission = console.OPERATE
    list_display = ("email", "reason", "made")
    search_fields = ("email",)

    made = console.moment_column("created_at")

    def cards(self, request: HttpRequest, row: BlockedAddress) -> Iterator[console.Card]:
        facts = ((_("reason"), row.reason), (_("created"), console.moment(row.created_at)))
        yield row.email, console.facts(facts)

    @console.row_action(
        _("Unblock"),
        console.OPERATE,
        confirm=_("Mail goes to it again. If you send through Postmark, reactivate it there too."),
    )
    def unblock(self, call: console.Call) -> HttpResponseBase:
        mailing.unblock(call.actor, call.row)
        call.succeed(_("The address is unblocked."))
        return redirect("admin:accounts_blockedaddress_changelist")
