"""Choosing one of a company's clients or products, of which there may be many thousands."""

from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import Http404, JsonResponse
from django.urls import reverse

from accounts import console
from accounts.models import Company
from adapters.money import trimmed
from invoicing.models import Client, Product

SHOWN = 30
_SEARCHED: dict[str, tuple[Any, tuple[str, ...]]] = {
    "client": (Client, ("legal_name", "trade_name", "tax_id")),
    "product": (Product, ("name", "sku")),
}


class Lookup(forms.Select):
    """Renders only what is chosen. The browser asks `find_choices` for the rest."""

    rows: QuerySet

    class Media:
        js = (
            "admin/js/vendor/jquery/jquery.min.js",
            "admin/js/vendor/select2/select2.full.min.js",
            "admin/js/vendor/select2/i18n/es.js",
            "admin/js/jquery.init.js",
            "console/lines.js",
        )
        css = {"screen": ("admin/css/vendor/select2/select2.css", "admin/css/autocomplete.css")}

    def optgroups(self, name: str, value: list[str], attrs: Any = None) -> Any:
        try:
            chosen = list(self.rows.filter(pk__in=list(filter(None, value))))
        except ValidationError:
            chosen = []
        self.choices = [("", ""), *((row.pk, str(row)) for row in chosen)]
        return super().optgroups(name, value, attrs)


def lookup_field(kind: str, company: Company, **options: Any) -> forms.ModelChoiceField:
    widget = Lookup({"data-lookup": reverse("admin:find_choices", args=[company.id, kind])})
    widget.rows = _SEARCHED[kind][0].objects.filter(company=company)
    return forms.ModelChoiceField(widget.rows, widget=widget, required=False, **options)


@console.page("choices/<uuid:company_id>/<slug:kind>/", "find_choices", console.READ)
def find_choices(call: console.Call, company_id: UUID, kind: str) -> JsonResponse:
    if kind not in _SEARCHED or not console.visible(Company, call.actor).filter(id=company_id):
        raise Http404
    model, columns = _SEARCHED[kind]
    rows = model.objects.filter(company=company_id, active=True).order_by(columns[0])
    for word in call.request.GET.get("term", "").replace("\0", "").split()[:5]:
        rows = rows.filter(Q(*((f"{name}__icontains", word) for name in columns), _connector=Q.OR))
    return JsonResponse({"results": [_choice(row) for row in rows[:SHOWN]]})


def _choice(row: Client | Product) -> dict[str, Any]:
    if isinstance(row, Product):
        price = format(trimmed(row.unit_price, 2), "f")
        return {"id": row.id, "text": str(row), "description": row.name, "unit_price": price}
    return {"id": row.id, "text": " · ".join(filter(None, (row.legal_name, row.tax_id)))}
