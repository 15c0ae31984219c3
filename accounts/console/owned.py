"""A form for something that belongs to one account and one mode."""

from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Account


class OwnedForm(console.Form):
    """Only the operator is asked for the account."""

    account = forms.ModelChoiceField(Account.objects.order_by("name"), label=_("account"))
    mode = forms.ChoiceField(
        label=_("mode"),
        choices=[
            ("test", _("Test: the sandbox and the authorities' test services")),
            ("live", _("Live: production")),
        ],
        widget=forms.RadioSelect,
    )

    def prepare(self) -> None:
        self.initial["mode"] = self.call.request.GET.get("mode", "test")
        if self.call.actor.account_id:
            del self.fields["account"]
        elif len(accounts := Account.objects.all()[:2]) == 1:
            self.initial["account"] = accounts[0]

    @property
    def account_id(self) -> UUID:
        chosen: UUID = self.call.actor.account_id or self.cleaned_data["account"].id
        return chosen

    @property
    def live(self) -> bool:
        return bool(self.cleaned_data["mode"] == "live")
