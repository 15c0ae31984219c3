"""What the catalogue's pages share: a company chosen first, and saving as the API does."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget

from accounts import console
from accounts.api.serializers import validated
from accounts.console.forms import style
from accounts.console.scoping import label_of, with_mode
from accounts.models import Company
from adapters.money import trimmed
from invoicing.catalogue.api import Resource
from invoicing.catalogue.labels import label

Fields = dict[str, forms.Field]


class CatalogueForm(forms.ModelForm):
    aliases: ClassVar[dict[str, str]] = {}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, value in self.initial.items():
            if isinstance(value, Decimal):
                self.initial[name] = format(trimmed(value, 2), "f")

    @property
    def entered(self) -> dict[str, Any]:
        """Of an existing row only what was edited, as in a PATCH."""
        names = self.cleaned_data if self.instance._state.adding else self.changed_data
        return {name: self.cleaned_data[name] for name in names if name != "company"}


class CatalogueAdmin(console.ModelAdmin):
    add_permission = change_permission = delete_permission = console.BOOKKEEP
    list_select_related: Any = ("company",)
    form = CatalogueForm
    resource: Resource

    def company_fields(self, company: Company, row: Any) -> Fields:
        """The form's fields that depend on the company. `row` is None when adding."""
        return {}

    def sections(self, company: Company, row: Any) -> list[tuple[Any, list[str]]]:
        raise NotImplementedError

    def request_from(self, company: Company, entered: dict[str, Any]) -> dict[str, Any]:
        """What the API would be sent."""
        return entered

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> Any:
        if not self.has_add_permission(request):
            raise PermissionDenied
        company = chosen_company(request)
        if company is None:
            return ask_for_company(request, capfirst(self.opts.verbose_name_plural))
        context = {"test_data": not company.live, **(extra_context or {})}
        return super().add_view(request, form_url, context)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["company", *self.readonly_fields] if obj else []

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        sections = self.sections(_company_of(request, obj), obj)
        if obj and not self.has_change_permission(request):
            shown = {field.name for field in self.opts.fields} | {*self.readonly_fields}
            sections = [(title, [n for n in names if n in shown]) for title, names in sections]
        return [(title, {"fields": list(_in_pairs(names))}) for title, names in sections if names]

    def get_form(self, request: HttpRequest, obj: Any = None, *args: Any, **kwargs: Any) -> Any:
        company = _company_of(request, obj)
        fields = self.company_fields(company, obj)
        if obj is None:
            only = with_mode(Company.objects.filter(id=company.id))
            fields["company"] = forms.ModelChoiceField(
                only, label=_("Company"), initial=company.id, empty_label=None
            )
        for field in fields.values():
            if type(field.widget) is forms.Select:
                field.widget = UnfoldAdminSelectWidget(choices=field.widget.choices)
            field.label = capfirst(field.label)
            style(field)
        form = type(self.form.__name__, (self.form,), dict(fields))
        return super().get_form(request, obj, *args, form=form, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        actor, resource = console.actor_of(request), self.resource
        asked = self.request_from(obj.company, form.entered)
        values = validated(resource.changes, asked, partial=change)
        if change:
            resource.update(actor, obj, values)
        else:
            obj.pk = resource.create(actor, obj.company, values).pk

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.resource.delete(console.actor_of(request), obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """The service says if it is in use. Django would list every invoice that cites it."""
        return [str(row) for row in objs], {}, set(), []


def companies_of(request: HttpRequest) -> QuerySet[Company]:
    return with_mode(console.visible(Company, console.actor_of(request))).order_by("legal_name")


def chosen_company(request: HttpRequest) -> Company | None:
    """The one named in the request, or the user's only one."""
    companies = companies_of(request)
    if given := request.POST.get("company") or request.GET.get("company"):
        try:
            return companies.get(id=given)
        except (Company.DoesNotExist, ValidationError):
            raise Http404 from None
    found = list(companies[:2])
    return found[0] if len(found) == 1 else None


def ask_for_company(request: HttpRequest, title: object) -> HttpResponse:
    query = request.GET.copy()
    choices = []
    for company in companies_of(request):
        query["company"] = str(company.id)
        choices.append((f"?{query.urlencode()}", label_of(company), company.tax_id))
    return console.render(console.Call(request), "catalogue/companies.html", title, choices=choices)


def category_field(heading: Any, categories: Iterable[str]) -> forms.ChoiceField:
    choices = [(name, label(name)) for name in dict.fromkeys(filter(None, categories))]
    return forms.ChoiceField(label=heading, choices=choices)


def _company_of(request: HttpRequest, row: Any) -> Company:
    company: Company | None = row.company if row else chosen_company(request)
    if company is None:
        raise Http404
    return company


def _in_pairs(names: list[str]) -> Iterable[tuple[str, ...]]:
    return (tuple(names[start : start + 2]) for start in range(0, len(names), 2))
