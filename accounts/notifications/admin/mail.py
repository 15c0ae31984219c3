from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.contrib import admin
from django.db.models import Case, OuterRef, QuerySet, Subquery, When
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import BlockedAddress, Location, Mail
from accounts.notifications import mailing
from accounts.notifications.mail import SHOP_TARGETS

Status = Mail.Status

_KINDS = {"alert": _("Alert"), "receipt": _("Document for the buyer")}
_ZONE = "location__time_zone"
_TONES = {
    Status.PENDING: "info",
    Status.SENT: "success",
    Status.DELIVERED: "success",
    Status.BOUNCED: "danger",
    Status.SUPPRESSED: "warning",
    Status.FAILED: "danger",
}


def _shop_zone() -> Case:
    """That of the document's location, as on its own page, or else of the account's first."""
    documents = (
        When(kind=kind, then=model.objects.filter(id=OuterRef("target_id")).values(_ZONE))
        for kind, model in SHOP_TARGETS.items()
    )
    locations = Location.objects.filter(company__account=OuterRef("account")).order_by("id")
    return Case(*documents, default=Subquery(locations.values("time_zone")[:1]))


def _zone_of(mail: Any) -> ZoneInfo | None:
    name = getattr(mail, "shop_zone", None)
    return ZoneInfo(name) if name else None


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
    made = console.moment_column("created_at", zone=_zone_of)

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        mails: QuerySet = super().get_queryset(request).annotate(shop_zone=_shop_zone())
        return mails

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
            (_("created"), self.made(row)),
            (_("sent"), console.moment(row.sent_at, _zone_of(row))),
            (_("next try"), console.moment(row.next_attempt_at, _zone_of(row))),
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
