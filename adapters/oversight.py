"""What a regime class may offer, beyond its contract, to those who watch over its chains."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Protocol, runtime_checkable

from adapters.document import Facts, Party
from adapters.records import Artifact
from adapters.site import Operator
from adapters.wire import Wire

NUMBER_TAKEN = "number_taken"
"""True in a rejected record's details when the authority holds another under its number."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Software:
    producer: Party
    name: str
    version: str


@runtime_checkable
class Installed(Protocol):
    """A company's chain belongs to an installation, which a new one can succeed."""

    def current_chain(self) -> str:
        """The `Route.chain` of new documents: the regime's name, a colon and the installation."""

    def software(self) -> Software:
        """As the documents name it. Raises `Invalid` while the operator's settings are missing."""

    def next_installation(self, now: datetime) -> Facts:
        """The company settings that start a new chain and new series."""

    @classmethod
    def stated_total(cls, artifact: Artifact) -> Decimal | None:
        """What a verified version tells the authority, unsigned and in the regime's currency."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Registration:
    """A document as the authority holds it."""

    fiscal_id: str
    signature: str
    """The `Artifact.signature` of the last version that the authority took, if it says."""
    issued_on: str
    total: str
    """Both as the authority writes them."""
    chain: str
    """Empty for what the taxpayer's other software sent."""


@runtime_checkable
class Consultable(Protocol):
    """The authority lists what it holds. Each artifact's facts name its `period`, as YYYY-MM."""

    def registrations(self, period: str, wire: Wire) -> Iterator[Registration]: ...


@dataclass(frozen=True, slots=True, kw_only=True)
class Declaration:
    language: str
    title: str
    statements: tuple[tuple[str, str], ...]
    """Headings and texts, in the law's order and language."""
    missing_settings: tuple[str, ...]
    """While there are any, it is a draft."""


@runtime_checkable
class Declared(Protocol):
    """The software's producer answers for it in a declaration that users must be able to read."""

    @classmethod
    def declaration(cls, operator: Operator) -> Declaration: ...

    @classmethod
    def shared_use_config(cls) -> Facts:
        """The company settings that say that its account runs several taxpayers."""
