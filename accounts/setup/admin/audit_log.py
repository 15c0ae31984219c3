from collections.abc import Iterator
from contextlib import suppress

from django.apps import apps
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import history
from accounts.models import AuditEntry

_ACTORS = {
    "user": _("A person in the console"),
    "api_key": _("API key"),
    "jwt": _("Signed token"),
    "system": _("The server"),
    "anonymous": _("Sign-up"),
}

history.VERBS.update(
    {
        "account.exported": _("Documents exported"),
        "certificate.replaced": _("Replaced"),
        "certificate.removed": _("Removed"),
        "webhook.disabled": _("Disabled"),
        "webhook.redelivered": _("Sent again"),
        "webhook.secret_rotated": _("Given a new secret"),
        "mail.resent": _("Sent again"),
    }
)


class _KindFilter(admin.SimpleListFilter):
    """Its choices cost no query, however long the log is."""

    title = _("kind of object")
    parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        shown = (
            m._meta
            for m, pages in admin.site._registry.items()
            if pages.has_view_permission(request)
        )
        kinds = [(meta.label_lower, capfirst(str(meta.verbose_name))) for meta in shown]
        return sorted(kinds, key=lambda kind: kind[1])

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(target_type=self.value()) if self.value() else queryset


@admin.register(AuditEntry)
class AuditEntryAdmin(console.SheetAdmin):
    view_permission = console.BOOKKEEP
    list_display = ("when", "actor_name", "kind", "what", "address")
    list_filter = ("created_at", _KindFilter, "account")
    search_fields = ("actor_name", "target_id__exact", "request_id__exact")
    sortable_by = ("when",)

    when = console.moment_column("created_at", _("When"))

    @admin.display(description=_("kind of object"))
    def kind(self, entry: AuditEntry) -> str:
        model = _model_of(entry)
        return capfirst(str(model._meta.verbose_name)) if model else entry.target_type

    @admin.display(description=_("What"))
    def what(self, entry: AuditEntry) -> str:
        return history.what_happened(entry)

    def cards(self, request: HttpRequest, row: AuditEntry) -> Iterator[console.Card]:
        event = (
            (_("When"), console.moment(row.created_at)),
            (self.kind(row), _target(request, row)),
            (_("Details"), format_html_join("", "<p>{}</p>", zip(history.changes_of(row)))),
        )
        yield self.what(row), console.facts(event)
        who = (
            (_("actor"), row.actor_name),
            (_("kind of actor"), _ACTORS.get(row.actor_kind, row.actor_kind)),
            (_("IP address"), row.address),
            (_("user agent"), row.user_agent),
            (_("request id"), row.request_id),
        )
        yield _("Who"), console.facts(who)


def _model_of(entry: AuditEntry) -> type[Model] | None:
    with suppress(LookupError, ValueError):
        return apps.get_model(entry.target_type)
    return None


def _target(request: HttpRequest, entry: AuditEntry) -> str:
    """Only its id, where the row is gone or not the reader's to see."""
    if model := _model_of(entry):
        with suppress(ValidationError, ValueError):
            rows = console.visible(model, console.actor_of(request))
            if row := rows.filter(pk=entry.target_id).first():
                return console.link(row)
    return entry.target_id
