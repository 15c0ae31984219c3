"""The three ways in which an adapter says no, and how an authority's code is explained."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from adapters.messages import joined


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing wrong with the input. `field` is a path such as `items[0].quantity`.

    Here and in the exceptions, give a `Message`. A plain string works, but stays in English.
    """

    field: str
    code: str
    message: str


class Invalid(Exception):  # noqa: N818
    """The input cannot become a legal document. Nothing was numbered, stored or sent."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(joined(problem.message for problem in problems))
        self.problems = problems

    @classmethod
    def at(cls, field: str, code: str, message: str) -> "Invalid":
        return cls(Problem(field, code, message))


def refuse(problems: Sequence[Problem]) -> None:
    if problems:
        raise Invalid(*problems)


class ServiceError(Exception):
    """A call ended without a verdict. The text is shown to users, so it holds no secret."""

    def __init__(
        self, service: str, message: str, *, code: str = "", retry_after: float = 0
    ) -> None:
        super().__init__(message)
        self.service = service
        self.code = code
        self.retry_after = retry_after


class Unavailable(ServiceError):  # noqa: N818
    """A timeout, reset, 5xx or unreadable reply: the other side may have acted or not."""


class OutOfTime(Unavailable):
    """The caller's budget ended before the service's time limit: the service is not blamed."""


class NotSent(Unavailable):
    """An outage met before any document left, such as at the login."""


class SetupProblem(ServiceError):  # noqa: N818
    """The service is up but a person must act, say on a password. Never an outage."""


@dataclass(frozen=True, slots=True)
class Explanation:
    """What an authority's code means and what to do about it, in one language."""

    meaning: str
    steps: tuple[str, ...]


Explanations = Mapping[str, Mapping[str, Explanation]]
"""Authority code, then language (`en`, `es`)."""
