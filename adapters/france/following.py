"""What the two channels share in following an invoice after it has been handed in."""

from abc import ABC, abstractmethod
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from adapters.document import Facts
from adapters.errors import ServiceError
from adapters.records import Outcome, Record, Verdict

FOLLOWED_FOR = timedelta(days=120)
"""Twice the longest payment term that the law allows."""
_BLANK: Facts = {
    "flow_id": "",
    "status": "",
    "status_text": "",
    "statuses": [],
    "refused": False,
    "read_until": "",
}


class Carrier(ABC):
    @abstractmethod
    def probe(self) -> None: ...

    @abstractmethod
    def hand_in(self, record: Record) -> Verdict:
        """`RECEIVED` or `REJECTED`."""

    @abstractmethod
    def ask(self, record: Record) -> Verdict: ...

    def send(self, record: Record) -> Verdict:
        """Hand it in and look once, since a service that is quick saves a round of polling."""
        receipt = self.hand_in(record)
        if receipt.outcome != Outcome.RECEIVED:
            return receipt
        try:
            verdict = self.ask(replace(record, details=receipt.details))
        except ServiceError:
            return receipt
        return verdict if verdict.outcome in (Outcome.ACCEPTED, Outcome.REJECTED) else receipt


def progress(record: Record) -> Facts:
    """What is known of this version. A correction starts afresh."""
    known = record.details if record.details.get("version") == record.version else {}
    return {**_BLANK, **known, "version": record.version}


def age(record: Record) -> timedelta:
    return datetime.now(UTC) - record.built_at


def received(record: Record, details: Facts) -> Verdict:
    wait = min(max(age(record).total_seconds() / 2, 20), 3600)
    return Verdict(Outcome.RECEIVED, details["flow_id"], details=details, follow_up=wait)


def next_look(record: Record, *, is_over: bool) -> float | None:
    """Often while an accepted invoice is new, then daily."""
    if is_over or age(record) > FOLLOWED_FOR:
        return None
    return min(max(age(record).total_seconds(), 3600), 86400)
