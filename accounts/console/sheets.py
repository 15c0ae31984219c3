"""A row's page as cards to read. Whatever changes the row is an action."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest

from accounts.console.model_admin import ModelAdmin

Card = tuple[object, object]
"""A heading, and what `facts`, `table` or `format_html` made. An empty card is left out."""


class SheetAdmin(ModelAdmin):
    change_form_template = "console/sheet.html"
    fields = readonly_fields = ("created_at",)

    def cards(self, request: HttpRequest, row: Any) -> Iterable[Card]:
        """Side by side."""
        return ()

    def wide_cards(self, request: HttpRequest, row: Any) -> Iterable[Card]:
        """Below them, each across the page."""
        return ()

    def buttons(self, request: HttpRequest, row: Any = None) -> list[Any]:
        places = {"primary": -1, "danger": 1}
        return sorted(super().buttons(request, row), key=lambda each: places.get(each[0].tone, 0))

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        row = kwargs["obj"]
        context.update(cards=self.cards(request, row), wide_cards=self.wide_cards(request, row))
        return super().render_change_form(request, context, *args, **kwargs)
