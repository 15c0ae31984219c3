from collections.abc import Iterator

from django import forms
from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.keys import create_api_key, revoke_api_key
from accounts.models import ApiKey

_STATES = {
    "active": (_("Active"), "success"),
    "expired": (_("Expired"), "warning"),
    "revoked": (_("Revoked"), ""),
}


class KeyForm(console.OwnedForm):
    name = forms.CharField(
        label=_("name"), max_length=150, help_text=_("Where it is used, such as “Front till”.")
    )
    expires_at = forms.DateTimeField(
        label=_("expires"), required=False, help_text=_("Leave it empty for never.")
    )

    field_order = ("account", "name", "expires_at", "mode")


@admin.register(ApiKey)
class ApiKeyAdmin(console.SheetAdmin):
    view_permission = console.MANAGE
    list_display = ("__str__", "state", "made", "used")
    list_filter = ("account",)
    search_fields = ("name", "last_four")

    made = console.moment_column("created_at")
    used = console.moment_column("last_used_at")

    @admin.display(description=_("status"))
    def state(self, key: ApiKey) -> str:
        return console.badge(*_STATES[key.status])

    def cards(self, request: HttpRequest, row: ApiKey) -> Iterator[console.Card]:
        facts = (
            (_("name"), row.name),
            (_("API key"), row.hint),
            (_("status"), self.state(row)),
            (_("created"), console.moment(row.created_at)),
            (_("last used"), console.moment(row.last_used_at)),
            (_("expires"), console.moment(row.expires_at)),
            (_("revoked"), console.moment(row.revoked_at)),
        )
        yield _("API key"), console.facts(facts)

    @console.list_action(
        _("New API key"),
        console.MANAGE,
        form=KeyForm,
        icon="add",
        tone="primary",
        submit=_("Make the key"),
    )
    def new(self, call: console.Call) -> HttpResponseBase:
        form, values = call.form, {name: call.data[name] for name in ("name", "expires_at")}
        key, secret = create_api_key(call.actor, form.account_id, live=form.live, **values)
        facts = (
            (_("Server"), settings.FISCAL_BASE_URL),
            (_("For developers"), console.link("/docs", _("The API's reference"))),
        )
        return console.show(call, key.name, secret=secret, facts=facts, back=console.url_of(key))

    @console.row_action(
        _("Revoke"),
        console.MANAGE,
        confirm=_("Every till and program that uses this key stops working at once, for good."),
        when=lambda key: key.revoked_at is None,
        icon="block",
        tone="danger",
    )
    def revoke(self, call: console.Call) -> object:
        revoke_api_key(call.actor, call.row)
        return _("The key is revoked.")
