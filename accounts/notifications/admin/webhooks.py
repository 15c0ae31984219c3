from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import WebhookDelivery, WebhookEndpoint
from accounts.notifications import webhooks
from accounts.notifications.events import ALIASES, EVENT_TYPES, EVERY_EVENT

RECENT = 10
_MEANT = {alias: name for name, alias in ALIASES.items()}
_EVENTS = {EVERY_EVENT: _("Every event, also those added later"), **EVENT_TYPES}
_TONES = {"pending": "info", "delivered": "success", "dead_letter": "danger"}
_ENABLED, _DISABLED = WebhookEndpoint.Status.ENABLED, WebhookEndpoint.Status.DISABLED
_GIVEN_UP = WebhookDelivery.Status.DEAD_LETTER


def _subscribed(endpoint: WebhookEndpoint) -> list[str]:
    return list(dict.fromkeys(_MEANT.get(name, name) for name in endpoint.events))


class WebhookForm(console.Form):
    url = forms.CharField(
        label=_("address"), max_length=2000, help_text=_("It starts with https://.")
    )
    description = forms.CharField(label=_("description"), max_length=250, required=False)
    events = forms.MultipleChoiceField(
        label=_("events"),
        choices=list(_EVENTS.items()),
        initial=[EVERY_EVENT],
        widget=forms.CheckboxSelectMultiple,
    )

    def prepare(self) -> None:
        super().prepare()
        if row := self.call.row:
            self.initial = {"url": row.url, "description": row.description}
            self.initial["events"] = _subscribed(row)


class NewWebhookForm(WebhookForm, console.OwnedForm):
    field_order = ("account", "url", "description", "mode", "events")


def _reveal(call: console.Call, endpoint: WebhookEndpoint) -> HttpResponseBase:
    text = _("The receiver needs this secret to check each event's signature.")
    back = console.url_of(endpoint)
    return console.show(call, endpoint, text=text, secret=endpoint.secret, back=back)


@admin.register(WebhookEndpoint)
class WebhookAdmin(console.SheetAdmin):
    view_permission = console.MANAGE
    list_display = ("url", "description", "state", "consecutive_failures")
    list_filter = ("status", "account")
    search_fields = ("url", "description")

    state = console.badge_column("status", {_ENABLED: "success", _DISABLED: "danger"})

    def cards(self, request: HttpRequest, row: WebhookEndpoint) -> Iterator[console.Card]:
        facts = (
            (_("address"), row.url),
            (_("description"), row.description),
            (_("status"), self.state(row)),
            (_("failures in a row"), row.consecutive_failures),
        )
        yield _("webhook"), console.facts(facts)
        yield (
            _("events"),
            format_html_join("", "<p>{}</p>", zip(map(_EVENTS.get, _subscribed(row)))),
        )

    def wide_cards(self, request: HttpRequest, row: WebhookEndpoint) -> Iterator[console.Card]:
        lines = [
            (
                console.link(each, EVENT_TYPES[each.event_type]),
                console.moment(each.created_at),
                console.badge(each.get_status_display(), _TONES[each.status]),
            )
            for each in row.deliveries.defer("body").order_by("-id")[:RECENT]
        ]
        table = console.table((_("event"), _("When"), _("status")), lines)
        listing = reverse("admin:accounts_webhookdelivery_changelist")
        more = console.link(f"{listing}?endpoint__id__exact={row.id}", _("See all"))
        yield (
            _("Latest deliveries"),
            format_html("{}<p>{}</p>", table, more) if lines else _("Nothing has happened yet."),
        )

    @console.list_action(
        _("New webhook"),
        console.MANAGE,
        form=NewWebhookForm,
        icon="add",
        tone="primary",
        submit=_("Save"),
    )
    def new(self, call: console.Call) -> HttpResponseBase:
        form = call.form
        made = webhooks.create_webhook(call.actor, form.account_id, call.data, live=form.live)
        return _reveal(call, made)

    @console.row_action(
        _("Enable"), console.MANAGE, when=lambda row: row.status == _DISABLED, tone="primary"
    )
    def enable(self, call: console.Call) -> object:
        webhooks.update_webhook(call.actor, call.row, {"status": _ENABLED})
        return _("The webhook is enabled. What was pending for it is sent now.")

    @console.row_action(_("Edit"), console.MANAGE, form=WebhookForm, icon="edit", submit=_("Save"))
    def edit(self, call: console.Call) -> object:
        webhooks.update_webhook(call.actor, call.row, call.data)
        return _("The changes are saved.")

    @console.row_action(
        _("Redeliver what was given up"),
        console.MANAGE,
        when=lambda row: (
            row.status == _ENABLED and row.deliveries.filter(status=_GIVEN_UP).exists()
        ),
        icon="replay",
    )
    def redeliver_given_up(self, call: console.Call) -> object:
        return _redeliver(call, call.row.deliveries.filter(status=_GIVEN_UP))

    @console.row_action(
        _("New secret"),
        console.MANAGE,
        confirm=_("The present secret stops working at once, also for retries."),
        icon="key",
    )
    def rotate_secret(self, call: console.Call) -> HttpResponseBase:
        webhooks.rotate_secret(call.actor, call.row)
        return _reveal(call, call.row)

    @console.row_action(
        _("Disable"),
        console.MANAGE,
        confirm=_("Events that happen while it is disabled are never sent to it."),
        when=lambda row: row.status == _ENABLED,
        icon="pause",
    )
    def disable(self, call: console.Call) -> object:
        webhooks.update_webhook(call.actor, call.row, {"status": _DISABLED})
        return _("The webhook is disabled.")

    @console.row_action(
        _("Delete"),
        console.MANAGE,
        confirm=_("The webhook and its deliveries are deleted for good."),
        icon="delete",
        tone="danger",
    )
    def remove(self, call: console.Call) -> HttpResponseBase:
        webhooks.delete_webhook(call.actor, call.row)
        call.succeed(_("The webhook is deleted."))
        return redirect("admin:accounts_webhookendpoint_changelist")


@admin.register(WebhookDelivery)
class DeliveryAdmin(console.SheetAdmin):
    view_permission = console.MANAGE
    list_display = ("event", "made", "endpoint", "state", "tries")
    list_filter = ("status", "endpoint", "created_at")
    list_select_related = ("endpoint",)

    made = console.moment_column("created_at", _("When"))
    state = console.badge_column("status", _TONES)

    def get_queryset(self, request: HttpRequest) -> Any:
        """The join leaves out what was published while its webhook was being deleted."""
        return super().get_queryset(request).select_related("endpoint").defer("body")

    @admin.display(description=_("event"))
    def event(self, delivery: WebhookDelivery) -> object:
        return EVENT_TYPES[delivery.event_type]

    def cards(self, request: HttpRequest, row: WebhookDelivery) -> Iterator[console.Card]:
        facts = (
            (_("webhook"), console.link(row.endpoint)),
            (_("event id"), row.event_id),
            (_("When"), console.moment(row.created_at)),
            (_("status"), self.state(row)),
            (_("next try"), console.moment(row.next_attempt_at)),
        )
        yield self.event(row), console.facts(facts)

    def wide_cards(self, request: HttpRequest, row: WebhookDelivery) -> Iterator[console.Card]:
        headings = (_("When"), _("HTTP status"), _("milliseconds"), _("start of the reply"))
        lines = [
            (
                console.moment(each.created_at),
                each.response_status or "",
                console.number(each.duration_ms),
                _(each.error) if each.error else each.response_body,
            )
            for each in row.attempts.all()
        ]
        yield _("attempts"), lines and console.table(headings, lines)

    @console.row_action(_("Redeliver"), console.MANAGE, icon="replay", tone="primary")
    def redeliver(self, call: console.Call) -> object:
        return _redeliver(call, [call.row])

    @console.bulk_action(_("Redeliver"), console.MANAGE)
    def redeliver_ticked(self, call: console.Call) -> object:
        return _redeliver(call, call.rows)


def _redeliver(call: console.Call, deliveries: Any) -> object:
    for delivery in deliveries:
        webhooks.redeliver(call.actor, delivery)
    return _("Queued to be sent again: %d.") % len(deliveries)
