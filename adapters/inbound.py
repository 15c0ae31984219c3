"""The optional contract of a regime whose authority announces its verdicts unasked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Protocol, runtime_checkable

from adapters.records import Record, Verdict
from adapters.site import Environment, Operator


@dataclass(frozen=True, slots=True, kw_only=True)
class Push:
    """An HTTP request that claims to come from the authority."""

    environment: Environment
    headers: Mapping[str, str] = field(repr=False)
    """Looked up without regard to letter case."""
    body: bytes = field(repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Notice:
    """One notification, with what is needed to file it."""

    kind: str
    """The authority's short code for this kind of message."""
    fiscal_id: str
    """That of the version it is about."""
    reference: str
    content: bytes = field(repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Ruling:
    """What a notification means for a record."""

    summary: str
    verdict: Verdict | None = None
    """None: the record stays as it is."""
    needs_a_person: bool = False


@runtime_checkable
class Notified(Protocol):
    """Implemented by the regime's class. None of it uses the network."""

    verdict_due_within: timedelta

    def is_authentic(self, push: Push, operator: Operator) -> bool: ...

    def read_push(self, push: Push) -> Notice:
        """Raises `Invalid`."""

    def read_upload(self, data: bytes) -> Notice:
        """Read a notification as a person received it. Raises `Invalid`."""

    def rule_on(self, notice: Notice, record: Record) -> Ruling:
        """Must give the same end state whatever the order in which notifications arrive."""
