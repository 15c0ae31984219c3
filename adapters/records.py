"""What passes between the engine and a regime as a document is numbered, built and delivered."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from adapters.document import Document, Facts
from adapters.site import Environment


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """How one document is numbered, chained and delivered. Keys are scoped to the company."""

    service: str = ""
    """Who receives it, and so which circuit guards it. Empty: final once it is built."""
    series: str = ""
    """The gapless counter that numbers it. Empty: it takes no number."""
    printed_number: int | None = None
    """The number an offline till already gave it. The counter steps over it."""
    confirmed_numbers: bool = False
    """The authority holds the true counter: the number is taken just before sending and is
    freed by a rejection. Needs a lane with one document in flight."""
    serial: str = ""
    """A counter shared by all tenants, stepped for every version, such as for file names."""
    chain: str = ""
    lane: str = ""
    """Documents of one lane are sent in order, one request at a time. Empty: in any order."""
    batch_size: int = 1
    immediate: bool = True
    """Worth trying while the till waits."""
    by_hand: bool = False
    """A person carries the file to the authority and brings the verdict back."""
    after_original: bool = False
    """Not sent until the original is accepted."""
    built_late: bool = False
    """Built just before it is first sent, because it cites what only the authority can say."""
    cancels_original: bool = False
    """Its acceptance makes the original `cancelled`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Artifact:
    """One version of a legal document. Stored once and resent byte for byte."""

    content: bytes
    media_type: str
    fiscal_id: str
    legal_number: str = ""
    """The number as printed, unique in its series."""
    signature: str = ""
    awaits_signature: bool = False
    """An outside signer must still sign it, through `Regime.sign`."""
    link: Facts | None = None
    """What the next document of the chain must cite. None: this version is not a link."""
    facts: Facts = field(default_factory=dict)
    """All that `receipt`, `send` and later versions need without parsing `content`."""


class State(StrEnum):
    PENDING = "pending"
    HELD = "held"
    """An outage procedure delivers it, not the ordinary queue."""
    SUBMITTED = "submitted"
    """Received, with the verdict still to come."""
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    CANCELLED = "cancelled"
    WITHDRAWN = "withdrawn"
    """Never issued: the caller asked for a verdict or nothing, and got no approval."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """A stored fiscal record, as a regime sees it."""

    id: str
    environment: Environment
    document_type: str
    state: State = State.PENDING
    series: str = ""
    number: int | None = None
    artifact: Artifact | None = None
    version: int = 1
    built_at: datetime
    contingency: Facts | None = None
    maybe_delivered: bool = False
    """An earlier try ended without a verdict, so "duplicate" may mean "you already sent it"."""
    reference: str = ""
    details: Facts = field(default_factory=dict)
    """The `details` of every verdict so far, merged."""
    load_document: Callable[[], Document]
    render_pdf: Callable[[], bytes]

    @property
    def built(self) -> Artifact:
        if self.artifact is None:
            raise LookupError(f"Record {self.id} has not been built yet.")
        return self.artifact


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """A request to build one version of a document."""

    document: Document
    now: datetime
    number: int | None = None
    serial: int | None = None
    previous_link: Facts | None = None
    earlier: Record | None = None
    """The version being replaced, when this is a correction or a re-signing."""


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    RECEIVED = "received"
    """The verdict comes later, by `Regime.ask` or in a notification."""
    ABSENT = "absent"
    """The authority does not hold it, so sending is safe."""
    UNDECIDED = "undecided"
    """Nothing is known yet; try again later."""
    RENUMBER = "renumber"
    """Known not to be registered. The authority's counter is read again and the document is
    built anew. A remark raises an alert."""


@dataclass(frozen=True, slots=True)
class Remark:
    code: str
    message: str


@dataclass(frozen=True, slots=True)
class Verdict:
    outcome: Outcome
    reference: str = ""
    """The authority's proof or handle: a seal, an authorization code, a receipt id."""
    remarks: tuple[Remark, ...] = ()
    """The reasons for a rejection, the main one first, or the warnings on an acceptance."""
    details: Facts = field(default_factory=dict)
    follow_up: float | None = None
    """Seconds until `Regime.ask` should look again, even after an acceptance. None: never."""
    needs_a_person: bool = False
    """The first remark raises an alert, as when a buyer refuses what the authority accepted."""


@dataclass(frozen=True, slots=True)
class Report:
    verdicts: Mapping[str, Verdict]
    """By `Record.id`. A record left out is undecided."""
    pause: float = 0
    """Seconds that the lane must now rest, unless a full batch is waiting."""
