from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from accounts.actors import Actor
from accounts.console.scoping import actor_of


@dataclass(slots=True)
class Call:
    """What an action, a page or a form is given."""

    request: HttpRequest
    row: Any = None
    rows: Any = None
    """The ticked rows of a bulk action, as a queryset."""
    form: Any = None
    data: dict[str, Any] = field(default_factory=dict)
    """The form's cleaned values."""

    @property
    def actor(self) -> Actor:
        return actor_of(self.request)

    def succeed(self, text: object) -> None:
        messages.success(self.request, str(text))

    def warn(self, text: object) -> None:
        messages.warning(self.request, str(text))

    def fail(self, text: object) -> None:
        messages.error(self.request, str(text))
