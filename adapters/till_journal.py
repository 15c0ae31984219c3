"""The optional contract of a regime whose law wants each till to keep a signed journal.

Such a regime has a class attribute `journal`, a `Journal` subclass. The regime decides what is
written and when a period closes. The engine only keeps the rows, through a `Book`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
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


@dataclass(frozen=True, slots=True)
class AtRate:
    rate: Decimal
    net: Decimal
    tax: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Figures:
    """What a closing or an archive adds up to, in the regime's currency."""

    count: int
    net: Decimal
    tax: Decimal
    total: Decimal
    rates: tuple[AtRate, ...]
    payments: Mapping[str, Decimal]
    perpetual_total: Decimal | None
    """Sales less returns since the till's first sale. An archive has none."""
    perpetual_absolute_total: Decimal | None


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
    operator: str = ""
    description: str = ""
    """An event's, or the reason for a duplicate."""
    required_text: str = ""
    """What the till prints on a duplicate."""
    figures: Figures | None = None
    faults: tuple[str, ...] = ()
    """The sales that a closing found altered or missing."""

    @property
    def link(self) -> Facts:
        return {"number": self.number, "signature": self.signature}


class ReportKind(StrEnum):
    SALES = "sales"
    PAYMENTS = "payments"


@dataclass(frozen=True, slots=True, order=True)
class Period:
    """What one report to the authority covers."""

    kind: ReportKind
    first: date
    last: date


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportLine:
    day: date
    category: str
    """`goods`, `service` or `not_taxed`."""
    rate: Decimal
    net: Decimal | None
    tax: Decimal | None
    total: Decimal
    """All that a report of payments gives."""


class Book(Protocol):
    """One till's stored entries. Readers give each entry's position and bytes, in order."""

    @property
    def public_keys(self) -> Sequence[str]: ...

    def heads(self) -> Mapping[Register, Facts]:
        """The `link` of the last entry of each register that has one."""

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
        self, record_id: str, original: bytes, *, copy: int, operator: str, reason: str
    ) -> Entry:
        """Record a reprint, counted from 1 for each original. Raises `BrokenEntry`."""

    @abstractmethod
    def close(self, *, today_too: bool = False) -> list[Entry]:
        """Close every period that has ended. The caller lets one closer run at a time."""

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
    def report_periods(self, closing: Entry) -> Iterator[tuple[date, Period]]:
        """Each day on which a closing has something to report, with the period that it is in."""

    @abstractmethod
    def report_totals(self, closings: Iterable[bytes], period: Period) -> list[Facts]:
        """What these daily closings hold for the period. Raises `BrokenEntry`."""

    @classmethod
    @abstractmethod
    def report_line(cls, total: Facts) -> ReportLine:
        """One of `report_totals`, for showing."""

    @abstractmethod
    def report_file(
        self, totals: Sequence[Facts], period: Period, *, id: str, corrective: bool
    ) -> File: ...

    @property
    @abstractmethod
    def sends_reports(self) -> bool: ...

    @abstractmethod
    def deliver_report(self, id: str, file: File, reference: str, wire: Wire) -> Verdict:
        """Look for the report, send it if it is not there, and say how it stands.

        `reference` is that of the last verdict, if there was one.
        """


def journal_of(regime: type[Regime]) -> type[Journal] | None:
    return getattr(regime, "journal", None)
