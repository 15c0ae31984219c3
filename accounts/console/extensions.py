"""How a package adds to the pages of a model that lies below it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar

from django.db.models import Model


@dataclass(frozen=True, slots=True)
class Event:
    """A line of a timeline."""

    at: datetime
    text: object
    detail: object = ""
    tone: str = ""
    address: str = ""


Function = TypeVar("Function", bound=Callable[..., Any])

ACTIONS: dict[type[Model], dict[str, Any]] = defaultdict(dict)
TIMELINES: dict[type[Model], list[Callable[[Any], Iterable[Event]]]] = defaultdict(list)


def extends(model: type[Model]) -> Callable[[Function], Function]:
    """Goes above an action's decorator, on a function that takes only the `Call`."""

    def register(function: Function) -> Function:
        ACTIONS[model][function.__name__] = function
        return function

    return register


def timeline_of(model: type[Model]) -> Callable[[Function], Function]:
    """For a function that takes a row and yields its `Event`s."""

    def register(function: Function) -> Function:
        TIMELINES[model].append(function)
        return function

    return register
