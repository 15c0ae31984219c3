from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Account
from accounts.setup import tenants

Status = Account.Status


class AccountForm(console.Form):
    def prepare(self) -> None:
        names = tenants.editable_by(self.call.actor)
        self.fields.update(forms.fields_for_model(Account, names))
        self.fields["email"].required = True
        if self.call.row:
            self.initial = forms.model_to_dict(self.call.row, names)


class CancelForm(console.Form):
    name = forms.CharField(label=_("To confirm, type the account's name"))

    def clean_name(self) -> None:
        if self.cleaned_data["name"].casefold().split() != self.call.row.name.casefold().split():
            raise ValidationError(_("This is not the account's name."))


@admin.register(Account)
class AccountAdmin(console.SheetAdmin):
    list_display = ("name", "email", "state", "partner", "made")
    list_filter = ("status", "is_partner")
    list_select_related = ("partner",)
    search_fields = ("name", "email")

    state = console.badge_column("status", {"active": "success", "suspended": "danger"})
    made = console.moment_column("created_at")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        """A merchant has one account, and so no use for a list."""
        own = getattr(request.user, "account", None)
        if own and not own.is_partner and not request.GET:
            return HttpResponseRedirect(console.url_of(own))
        return super().changelist_view(request, extra_context)

    def buttons(self, request: HttpRequest, row: Any = None) -> list[Any]:
        """Only the operator and partners have a say over other accounts."""
        own = getattr(request.user, "account", None)
        has_a_say = own is None or (own.is_partner and own != row)
        theirs = [self.console_actions[name] for name in ("new", "suspend", "restore")]
        return [
            each for each in super().buttons(request, row) if has_a_say or each[0] not in theirs
        ]

    def cards(self, request: HttpRequest, row: Account) -> Iterator[console.Card]:
        facts = (
            (_("name"), row.name),
            (_("e-mail for alerts"), row.email),
            (_("language"), row.get_language_display()),
            (_("status"), self.state(row)),
            (_("suspended by"), row.get_suspended_by_display()),
            (_("readable until"), console.moment(row.readable_until)),
            (_("partner"), row.partner),
            (_("manages merchants"), _("Yes") if row.is_partner else ""),
            (_("created"), console.moment(row.created_at)),
            (_("account id"), row.id),
            (_("tenant id in JWTs"), row.external_id),
        )
        yield _("account"), console.facts(facts)
        merchants = console.visible(row.merchants.order_by("name"), console.actor_of(request))
        lines = [(console.link(each), self.state(each)) for each in merchants[:100]]
        yield _("Merchants"), lines and console.table((_("name"), _("status")), lines)

    @console.list_action(
        _("New account"),
        console.MANAGE,
        form=AccountForm,
        icon="add",
        tone="primary",
        submit=_("Save"),
    )
    def new(self, call: console.Call) -> HttpResponseRedirect:
        account = tenants.add_account(call.actor, call.data)
        call.succeed(_("The account is made."))
        return HttpResponseRedirect(console.url_of(account))

    @console.row_action(_("Edit"), console.MANAGE, form=AccountForm, icon="edit", submit=_("Save"))
    def edit(self, call: console.Call) -> object:
        tenants.update_account(call.actor, call.row, call.data)
        return _("The changes are saved.")

    @console.row_action(
        _("Suspend"),
        console.MANAGE,
        confirm=_(
            "Its tills can no longer sell, and its people can only read. "
            "What it has issued still reaches the authority."
        ),
        when=lambda account: account.status == Status.ACTIVE,
        icon="pause",
        tone="danger",
    )
    def suspend(self, call: console.Call) -> object:
        tenants.suspend_account(call.actor, call.row)
        return _("The account is suspended.")

    @console.row_action(
        _("Restore"),
        console.MANAGE,
        when=lambda account: account.status != Status.ACTIVE,
        icon="play_arrow",
        tone="primary",
    )
    def restore(self, call: console.Call) -> object:
        tenants.restore_account(call.actor, call.row)
        return _("The account is active again.")

    @console.row_action(
        _("Cancel the account"),
        console.MANAGE,
        form=CancelForm,
        confirm=_(
            "Its tills stop selling at once. Its documents can be read and exported for 90 days "
            "more, and the law asks you to keep them for years. Only the operator can undo this."
        ),
        when=lambda account: account.status != Status.CANCELLED,
        icon="cancel",
        tone="danger",
    )
    def cancel(self, call: console.Call) -> object:
        tenants.cancel_account(call.actor, call.row)
        return _("The account is cancelled.")
