"""The base of every model's pages."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.core.exceptions import FieldDoesNotExist, PermissionDenied
from django.db import models
from django.http import Http404, HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import URLPattern, path, reverse
from django.utils.functional import cached_property
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from unfold import admin as unfold

from accounts import audit
from accounts.console import display, extensions, history, lists
from accounts.console.actions import Action, perform
from accounts.console.calls import Call
from accounts.console.forms import DatePicker, MomentPicker, scope_choices
from accounts.console.middleware import follow_shop_of
from accounts.console.pages import render
from accounts.console.refusals import REFUSALS, add_refusal, sentence
from accounts.console.roles import NOBODY, READ, Permission
from accounts.console.scoping import actor_of, is_test_data, test_data, visible
from accounts.encryption import EncryptedTextField
from accounts.models import AuditEntry

_HISTORY_SHOWN = 200
_SECRET_COLUMNS = ("password", "digest", "receipt_token")


class _Scoped(admin.options.BaseModelAdmin):
    view_permission: Permission = READ
    add_permission: Permission = NOBODY
    change_permission: Permission = NOBODY
    delete_permission: Permission = NOBODY

    empty_value_display = display.EMPTY

    def get_queryset(self, request: HttpRequest) -> models.QuerySet:
        return visible(super().get_queryset(request), actor_of(request))

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.view_permission.allows(request, writes=False)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.add_permission.allows(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.change_permission.allows(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.delete_permission.allows(request)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if isinstance(db_field, models.DateTimeField):
            kwargs = {"form_class": forms.DateTimeField, "widget": MomentPicker, **kwargs}
        elif isinstance(db_field, models.DateField):
            kwargs = {"widget": DatePicker, **kwargs}
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if isinstance(field, forms.ModelChoiceField):
            scope_choices(field, actor_of(request))
            for shortcut in ("change", "delete", "view"):
                setattr(field.widget, f"can_{shortcut}_related", False)
        return field


class TabularInline(_Scoped, unfold.TabularInline):
    extra = 0


class StackedInline(_Scoped, unfold.StackedInline):
    extra = 0


class ModelAdmin(_Scoped, unfold.ModelAdmin):
    list_per_page = 50
    list_max_show_all = 0
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    mode_filter = lists.ModeFilter

    # Lists

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type:
        return lists.ChangeList

    def get_paginator(
        self, request: HttpRequest, queryset: Any, per_page: int, *args: Any, **kwargs: Any
    ) -> lists.CappedPaginator:
        paginator = lists.CappedPaginator(queryset, per_page, *args, **kwargs)
        page = request.GET.get("p", "")
        paginator.cap += (int(page) - 1) * per_page if page.isdecimal() and len(page) < 7 else 0
        return paginator

    def get_ordering(self, request: HttpRequest) -> Any:
        ordering = super().get_ordering(request) or self.opts.ordering
        return ordering or (("-created_at",) if hasattr(self.model, "created_at") else ("pk",))

    def get_list_display(self, request: HttpRequest) -> Any:
        columns = super().get_list_display(request)
        return [*columns, "mode_badge"] if test_data(self.model) else columns

    def get_list_filter(self, request: HttpRequest) -> Any:
        entries = [lists.scoped_filter(self.model, each) for each in self.list_filter]
        return [*entries, self.mode_filter] if test_data(self.model) else entries

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """A filter in the address must not spell out a secret letter by letter."""
        try:
            field = self.opts.get_field(lookup.partition("__")[0])
        except FieldDoesNotExist:
            field = None
        if field and (isinstance(field, EncryptedTextField) or field.name in _SECRET_COLUMNS):
            return False
        return "\0" not in value and bool(super().lookup_allowed(lookup, value, request))

    @admin.display(description=_("mode"))
    def mode_badge(self, row: Any) -> str:
        return display.badge(_("Test"), "test") if row.is_test_data else display.badge(_("Live"))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        context = {"buttons": self.buttons(request), **(extra_context or {})}
        return super().changelist_view(request, context)

    # A row's page

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        row = super().get_object(request, *args, **kwargs)
        if row is not None and actor_of(request).sees_all_accounts:
            follow_shop_of(row)
        return row

    def find(self, request: HttpRequest, object_id: str) -> Any:
        row = self.get_object(request, unquote(object_id))
        if row is None:
            raise Http404
        return row

    def _get_obj_does_not_exist_redirect(self, *args: Any) -> None:
        raise Http404

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        if row := kwargs.get("obj"):
            context.update(buttons=self.buttons(request, row), test_data=is_test_data(row))
        context.update(show_save_and_add_another=False)
        return super().render_change_form(request, context, *args, **kwargs)

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except REFUSALS as error:
            # All was rolled back. The second pass fails validation, and so shows what was typed.
            vars(request)["refusal"] = error
            return super().changeform_view(request, *args, **kwargs)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form_class = super().get_form(request, *args, **kwargs)
        if refusal := getattr(request, "refusal", None):

            def full_clean(form: Any) -> None:
                form_class.full_clean(form)
                add_refusal(form, refusal)

            return type(form_class.__name__, (form_class,), {"full_clean": full_clean})
        return form_class

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        actor, name = actor_of(request), self.opts.model_name
        if change:
            before = audit.snapshot(self.model._base_manager.get(pk=obj.pk))
            audit.save_changed(actor, f"{name}.updated", obj, before)
        else:
            audit.save_new(actor, f"{name}.created", obj)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        try:
            return super().delete_view(request, object_id, extra_context)
        except REFUSALS as error:
            Call(request).fail(sentence(error))
            return HttpResponseRedirect(display.url_of(self.find(request, object_id)))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        audit.record(actor_of(request), f"{self.opts.model_name}.deleted", obj)
        obj.delete()

    def _keep_no_second_log(self, *args: Any, **kwargs: Any) -> None:
        """The audit log is the history."""

    log_addition = log_change = log_deletions = _keep_no_second_log

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        row = self.find(request, object_id)
        entries = visible(AuditEntry, actor_of(request)).filter(target_id=str(row.pk))
        entries = entries.filter(target_type=self.opts.label_lower).order_by("-created_at")
        lines = [
            (
                display.moment(entry.created_at),
                entry.actor_name,
                history.what_happened(entry),
                format_html_join("", "<p>{}</p>", ((c,) for c in history.changes_of(entry))),
            )
            for entry in entries[:_HISTORY_SHOWN]
        ]
        table = display.table((_("When"), _("Who"), _("What"), _("Details")), lines)
        shown = {"facts": table if lines else "", "back": display.url_of(row)}
        text = "" if lines else _("Nothing has been recorded about it.")
        title = f"{_('History')} · {row}"
        return render(Call(request, row), "console/outcome.html", title, text=text, **shown)

    # Actions

    @cached_property
    def console_actions(self) -> dict[str, Action]:
        members = {name: m for cls in reversed(type(self).__mro__) for name, m in vars(cls).items()}
        members |= extensions.ACTIONS[self.model]
        return {n: m.console_action for n, m in members.items() if hasattr(m, "console_action")}

    def buttons(self, request: HttpRequest, row: Any = None) -> list[tuple[Action, str]]:
        place, arguments = ("list", []) if row is None else ("row", [row.pk])
        return [
            (action, reverse(self._url_name(name), args=arguments))
            for name, action in self.console_actions.items()
            if action.place == place and action.allows(request) and action.suits(row)
        ]

    def get_urls(self) -> list[URLPattern]:
        routes = {"list": "{}/", "row": "<path:object_id>/{}/"}
        own = [
            path(
                routes[action.place].format(name.replace("_", "-")),
                self.admin_site.admin_view(partial(self._action_view, name)),
                name=self._url_name(name).removeprefix("admin:"),
            )
            for name, action in self.console_actions.items()
            if action.place in routes
        ]
        return [*own, *super().get_urls()]

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        def run(name: str, _admin: Any, request: HttpRequest, rows: Any) -> HttpResponseBase:
            return self._perform(name, Call(request, rows=rows), request.get_full_path())

        return {
            name: (partial(run, name), name, action.label)
            for name, action in self.console_actions.items()
            if action.place == "bulk" and action.allows(request) and "_popup" not in request.GET
        }

    def _action_view(
        self, name: str, request: HttpRequest, object_id: str | None = None
    ) -> HttpResponseBase:
        action = self.console_actions[name]
        if not (action.allows(request) and self.has_view_permission(request)):
            raise PermissionDenied
        call = Call(request, self.find(request, object_id) if object_id else None)
        back = display.url_of(call.row) if call.row else reverse(self._url_name("changelist"))
        if not action.suits(call.row):
            call.fail(_("“%s” is not possible in its present state.") % action.label)
            return HttpResponseRedirect(back)
        return self._perform(name, call, back)

    def _perform(self, name: str, call: Call, back: str) -> HttpResponseBase:
        audited_as = f"{self.opts.model_name}.{name}"
        action = self.console_actions[name]
        run = extensions.ACTIONS[self.model].get(name) or getattr(self, name)
        return perform(action, run, call, audited_as=audited_as, back=back)

    def _url_name(self, view: str) -> str:
        return f"admin:{self.opts.app_label}_{self.opts.model_name}_{view}"
