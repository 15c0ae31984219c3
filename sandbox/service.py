"""The base of every simulated service: its routes, its documents and its fault modes."""

import re
import threading
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from sandbox.messages import Refusal, Request, Response
from sandbox.storage import Table
from sandbox.world import World

MODES = ("up", "down", "hang", "lose_reply", "reject")

Handler = TypeVar("Handler", bound=Callable[..., Response])


@dataclass(frozen=True)
class Route:
    method: str
    pattern: re.Pattern[str]
    operation: str
    submission: bool
    is_control: bool
    when: Callable[[Request], bool] | None


def route(
    method: str,
    path: str,
    *,
    submission: bool = False,
    control: bool = False,
    when: Callable[[Request], bool] | None = None,
) -> Callable[[Handler], Handler]:
    """Serve a path, a regular expression whose named groups become arguments.

    A `submission` hands in documents. A `control` route lies under `/_control/{service}` and
    ignores the mode. `when` tells apart operations that share a path. The first match wins.
    """

    def mark(handler: Handler) -> Handler:
        found = Route(method, re.compile(path), handler.__name__, submission, control, when)
        handler.__dict__.setdefault("routes", []).append(found)
        return handler

    return mark


class Service:
    """Handlers run one at a time, so they need no locks of their own."""

    name: ClassVar[str]
    default_options: ClassVar[Mapping[str, Any]] = {}
    """Switches for timing and for behaviour that the real service is not confirmed to have."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.lock = threading.RLock()
        self.documents = self.table("documents")
        """By key: `state` (accepted, rejected or cancelled), `payload`, and facts of its own."""
        self.routes: list[Route] = [
            each
            for owner in type(self).__mro__
            for member in vars(owner).values()
            for each in getattr(member, "routes", ())
        ]
        self.reset()

    def table(self, name: str) -> Table:
        return self.world.table(f"{self.name}.{name}")

    def reset(self) -> None:
        self.options = dict(self.default_options)
        self.calls: Counter[str] = Counter()
        self.set_mode("up")

    def set_mode(self, mode: str, count: int | None = None, only: str | None = None) -> None:
        """`only` narrows the mode to one operation, by its handler's name."""
        self.mode, self.count, self.only = mode, count, only

    def tick(self) -> None:
        """Called a few times a second, outside the lock, for what a service does unasked."""

    def list_documents(self) -> list[dict[str, Any]]:
        return [
            {"key": key, "state": row["state"], "payload": row["payload"]}
            for key, row in self.documents.items()
        ]

    def find_route(self, request: Request, *, is_control: bool) -> Route | None:
        for each in self.routes:
            fits = each.is_control == is_control and each.method == request.method
            if (
                fits
                and each.pattern.fullmatch(request.path)
                and (not each.when or each.when(request))
            ):
                return each
        return None

    def take_mode(self, found: Route) -> str:
        """The mode that applies to this request, counted off if it is a counted one."""
        with self.lock:
            self.calls[found.operation] += 1
            mode = self.mode
            if self.only is not None:
                applies = found.operation == self.only
            else:
                applies = found.submission or (self.count is None and mode in ("down", "hang"))
            if not applies:
                return "up"
            if self.count is not None:
                self.count -= 1
                if self.count <= 0:
                    self.set_mode("up")
            return mode

    def handle(self, found: Route, request: Request) -> Response:
        match = found.pattern.fullmatch(request.path)
        handler: Callable[..., Response] = getattr(self, found.operation)
        with self.lock:
            try:
                return handler(request, **(match.groupdict() if match else {}))
            except Refusal as refusal:
                return refusal.response
