"""`{% load console %}`: the frame's formats, and what its templates need."""

from typing import Any

from django import template

from accounts.console import display
from accounts.messages import translated

register = template.Library()

for _name in ("badge", "countdown", "day", "link", "moment", "money", "number"):
    register.filter(_name, getattr(display, _name))
register.filter(translated)


@register.filter
def choices_in(list_filter: Any, changelist: Any) -> list[dict[str, Any]]:
    return list(list_filter.choices(changelist))


@register.filter
def parameters_besides(changelist: Any, list_filter: Any) -> list[tuple[str, str]]:
    own = list_filter.expected_parameters()
    return [(name, value) for name, value in changelist.params.items() if name not in own]
