"""The optional contract of a regime whose law wants each till to keep a signed journal.

Such a regime has a class attribute `journal`, a `Journal` subclass. The regime decides what is
written and when a period closes. The engine only keeps the rows, through a `Book`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import ClassVar, Protocol

from adapters.contract import Regime
from adapters.document import Facts
from adapters.printing import File
from adapters.records import Artifact, Verdict
from adapters.site import Site
from adapters.wire import Wire


class Register(StrEnum):
    """Each register of a till is one chain."""

    TICKET = "ticket"
    INVOICE = "invoice"
    DUPLICATE = "duplicate"
    EVENT = "event"
    DAY = "day"
    MONTH = "month"
    YEAR = "year"
    ARCHIVE = "archive"


SALES = (Register.TICKET, Register.INVOICE)
"""Their links are fiscal records, written by `Regime.build`."""
CLOSINGS = (Register.DAY, Register.MONTH, Register.YEAR)


class BrokenEntry(Exception):  # noqa: N818
    """A stored entry is not what was signed. The text says how."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """A signed entry. Every other field is read from `content`."""

    content: bytes
    register: Register
    number: int
    recorded_at: datetime
    starts_on: date
    ends_on: date
    data: Facts
    text: str
    """What was signed."""
    signature: str
    previous_signature: str
    certificate: str
    """The SHA-256 thumbprint of the certificate that signed it."""
    record_id: str = ""
    """The fiscal record that a duplicate copies."""
    reported_days: tuple[date, ...] = ()
    """The dates of the sales in a daily closing that the authority wants reported."""

    @property
    def link(self) -> Facts:
        return {"number": self.number, "signature": self.signature}


class Book(Protocol):
    """One till's stored entries. Readers give each entry's position and bytes, in order."""

    @property
    def public_keys(self) -> Sequence[str]: ...

    def head(self, register: Register) -> Facts | None:
        """The `link` of the last entry."""

    def read(self, register: Register, *, after: int = 0) -> Iterator[tuple[int, bytes]]: ...

    def between(self, register: Register, first: date, last: date) -> Iterator[tuple[int, bytes]]:
        """The unbroken run of entries that end on these days. Not for the registers of sales."""

    def append(self, register: Register, make: Callable[[Facts | None], Entry]) -> Entry:
        """Lock the chain, call `make` with its head, and keep the result."""


class Journal(ABC):
    """Methods that write raise `Invalid` while there is no certificate to sign with."""

    till_events: ClassVar[Mapping[str, str]]
    """The events that a till may report, with their descriptions."""

    def __init__(self, site: Site, book: Book) -> None:
        self.site = site
        self.book = book

    @classmethod
    @abstractmethod
    def sales_chain(cls, register: Register, till_number: int) -> str:
        """The `Route.chain` of a register of sales."""

    @classmethod
    @abstractmethod
    def sale_entry(cls, artifact: Artifact) -> bytes:
        """The entry of a document that is a link."""

    @classmethod
    @abstractmethod
    def parse(cls, content: bytes) -> Entry:
        """Reads without checking the signature. Raises `BrokenEntry`."""

    @abstractmethod
    def log(self, event: str, *, description: str = "", operator: str = "") -> Entry:
        """`event` is one of `till_events`, or `return`, `settings_changed` or `check_failed`."""

    @abstractmethod
    def duplicate(
        self, record_id: str, original: Entry, *, copy: int, operator: str, reason: str
    ) -> Entry:
        """Record a reprint. The entry's data has the `required_text` to print on it."""

    @abstractmethod
    def close(self, *, today_too: bool = False) -> list[Entry]:
        """Close every period that has ended. The caller lets one closer run at a time.

        A closing lists in its data, as `faults`, the sales that it found altered or missing.
        """

    @abstractmethod
    def archive(self, first: date, last: date) -> tuple[Entry, File]:
        """Seal what has been closed on these days. The entry is the file's manifest."""

    @abstractmethod
    def audit(self) -> Iterator[str]:
        """Recheck every signature, link and total in the book."""

    @classmethod
    @abstractmethod
    def audit_archive(cls, content: bytes, manifest: bytes) -> list[str]:
        """The faults of an archive file that should have this entry as its manifest."""

    # Reporting sales, for the whole company

    @abstractmethod
    def report_period(self, day: date) -> tuple[date, date]: ...

    @abstractmethod
    def report_totals(self, closings: Iterable[bytes], first: date, last: date) -> list[Facts]:
        """What these daily closings hold for the period. Raises `BrokenEntry`."""

    @abstractmethod
    def report_file(
        self, totals: Sequence[Facts], first: date, last: date, *, id: str, corrective: bool
    ) -> File: ...

    @property
    @abstractmethod
    def sends_reports(self) -> bool: ...

    @abstractmethod
    def deliver_report(self, id: str, file: File, wire: Wire) -> Verdict:
        """Look for the report, send it if it is not there, and say how it stands."""


def journal_of(regime: type[Regime]) -> type[Journal] | None:
    return getattr(regime, "journal", None)
