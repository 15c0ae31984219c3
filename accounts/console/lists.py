"""Filters that show only the user's own data, and counting that stays cheap."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import get_fields_from_path, get_model_from_relation
from django.core.paginator import Paginator
from django.db import models
from django.http import HttpRequest
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from unfold import views

from accounts.console.scoping import actor_of, label_of, test_data, visible, with_mode

COUNTED_AHEAD = 1000
MOST_CHOICES = 200


class CappedPaginator(Paginator):
    """Counts only some way past the page that is shown, so paging on always works."""

    template_name = "console/pagination.html"
    cap = COUNTED_AHEAD

    @cached_property
    def count(self) -> int:
        rows: Any = self.object_list
        return int(rows.order_by().values("pk")[: self.cap].count())

    @property
    def is_capped(self) -> bool:
        return self.count >= self.cap


class ChangeList(views.ChangeList):
    queryset: models.QuerySet

    def get_results(self, request: HttpRequest) -> None:
        self.queryset = with_mode(self.queryset)
        super().get_results(request)
        # Keeps Unfold from repeating the count in the heading.
        self.full_result_count = self.result_count


class ModeFilter(admin.SimpleListFilter):
    title = _("mode")
    parameter_name = "mode"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("live", _("Live")), ("test", _("Test"))]

    def queryset(self, request: HttpRequest, queryset: models.QuerySet) -> models.QuerySet:
        condition = test_data(queryset.model)
        if condition is None or self.value() not in ("live", "test"):
            return queryset
        return queryset.filter(condition if self.value() == "test" else ~condition)


class RelatedFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        rows = with_mode(visible(get_model_from_relation(field), actor_of(request)))
        choices = [(row.pk, label_of(row)) for row in rows[:MOST_CHOICES]]
        return sorted(choices, key=lambda choice: choice[1].casefold())

    def has_output(self) -> bool:
        # Django would ignore the address's condition together with a filter that it hides.
        return bool(self.used_parameters) or super().has_output()


class ValuesFilter(admin.AllValuesFieldListFilter):
    def __init__(self, field: Any, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().__init__(field, request, *args, **kwargs)
        self.lookup_choices = visible(self.lookup_choices, actor_of(request))


class DateRangeFilter(admin.FieldListFilter):
    """Both days count. For a moment, days are those of the user's time zone."""

    def expected_parameters(self) -> list[str | None]:
        return [f"{self.field_path}_from", f"{self.field_path}_to"]

    @property
    def bounds(self) -> list[tuple[str, str]]:
        given: Any = self.used_parameters
        return [(str(name), given.get(name, [""])[-1]) for name in self.expected_parameters()]

    def queryset(self, request: HttpRequest, queryset: models.QuerySet) -> models.QuerySet:
        for (_name, text), lookup, days in zip(self.bounds, ("gte", "lt"), (0, 1), strict=True):
            if text:
                queryset = queryset.filter(**{f"{self.field_path}__{lookup}": self._at(text, days)})
        return queryset

    def choices(self, changelist: Any) -> Iterator[Any]:
        yield from ()

    def _at(self, text: str, days_later: int) -> date:
        try:
            day = date.fromisoformat(text) + timedelta(days=days_later)
        except (ValueError, OverflowError) as error:
            raise IncorrectLookupParameters(error) from None
        if isinstance(self.field, models.DateTimeField):
            return datetime.combine(day, time.min, timezone.get_current_timezone())
        return day


def scoped_filter(model: type[models.Model], entry: Any) -> Any:
    """For an entry of `list_filter` that is a field's name, picks a filter that leaks nothing."""
    if not isinstance(entry, str):
        return entry
    field = get_fields_from_path(model, entry)[-1]
    if field.is_relation:
        return entry, RelatedFilter
    if isinstance(field, models.DateField):
        return entry, DateRangeFilter
    if field.choices or isinstance(field, models.BooleanField):
        return entry
    return entry, ValuesFilter
