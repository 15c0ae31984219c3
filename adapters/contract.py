"""The contract between the engine and a fiscal regime.

Only a method that is given a `Wire` may use the network. `prepare`, `route` and `build` run
in a sale's path, the last one with counters and chains locked, so they must be quick.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from adapters.credentials import Credential, read_x509
from adapters.document import Document, Facts, Party
from adapters.errors import Explanation
from adapters.printing import Book, File, Layout, Receipt, ReceiptField
from adapters.profile import Profile, UsualTax
from adapters.records import Artifact, Order, Record, Report, Route
from adapters.site import Site
from adapters.wire import Wire


@dataclass(frozen=True, slots=True, kw_only=True)
class Enrolment:
    """What the sandbox hands a new taxpayer."""

    credentials: Mapping[str, Credential] = field(default_factory=dict)
    secrets: Mapping[str, str] = field(default_factory=dict)
    config: Facts = field(default_factory=dict)
    """Made-up values for the `country_config` fields that a real taxpayer has to supply."""


class Regime(ABC):
    profile: ClassVar[Profile]
    books: ClassVar[Mapping[str, Book]] = {}
    receipt_fields: ClassVar[Mapping[str, ReceiptField]] = {}
    """All that `receipt` may put in `country_data`, by name."""

    def __init__(self, site: Site) -> None:
        self.site = site

    # Setting up

    @classmethod
    @abstractmethod
    def clean_party(cls, party: Party, *, is_issuer: bool) -> Party:
        """The party with its tax id checked and in canonical form.

        Raises `Invalid` with fields relative to the party, such as `tax_id`.
        """

    @classmethod
    def time_zone_for(cls, issuer: Party) -> str:
        return cls.profile.time_zone

    @classmethod
    def usual_taxes_for(cls, issuer: Party) -> Sequence[UsualTax]:
        """What a new company starts with, given its first location."""
        return cls.profile.usual_taxes

    @classmethod
    def read_certificate(cls, data: bytes, passphrase: str, *, issuer: Party) -> Credential:
        return read_x509(data, passphrase)

    @abstractmethod
    def enrol(self, wire: Wire) -> Enrolment:
        """Register this taxpayer with the sandbox. Never called in another environment."""

    @abstractmethod
    def probe(self, wire: Wire) -> None:
        """Prove that the authority is up and takes our credentials, without issuing anything."""

    # Issuing

    @abstractmethod
    def prepare(self, document: Document) -> Document:
        """Choose the document type, add the regime's own taxes, price, and check all that can
        be known locally, so that `build` cannot fail. Raises `Invalid`.

        Preparing a prepared document changes nothing.
        """

    @abstractmethod
    def route(self, document: Document, earlier: Record | None = None) -> Route:
        """`earlier` is the version being replaced, as in `Order`."""

    @abstractmethod
    def build(self, order: Order) -> Artifact:
        """The exact bytes, signed unless an outside signer has to."""

    def sign(self, record: Record, wire: Wire) -> Artifact:
        """Have the outside signer sign an artifact that `awaits_signature`."""
        raise NotImplementedError(f"{self.profile.name} has no outside signer.")

    # Delivering

    @abstractmethod
    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        """Make one try. Raises `Unavailable` or `SetupProblem` when there is no verdict."""

    @abstractmethod
    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        """Find out what became of documents: before every resend, and for each follow-up."""

    def last_number(self, series: str, wire: Wire) -> int:
        """The authority's counter, for a route with `confirmed_numbers`."""
        raise NotImplementedError(f"{self.profile.name} counts its own numbers.")

    @classmethod
    def explain(cls, code: str, language: str) -> Explanation | None:
        known = cls.profile.explanations.get(code, {})
        return known.get(language) or known.get("en")

    # Showing and checking

    @classmethod
    @abstractmethod
    def receipt(cls, record: Record) -> Receipt | None:
        """None while there is nothing that the till may print."""

    @classmethod
    @abstractmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        """Also asked for a record that is not built yet."""

    @classmethod
    @abstractmethod
    def legal_file(cls, record: Record) -> File:
        """The document as the buyer or the authority gets it."""

    @classmethod
    def finish_pdf(cls, pdf: bytes, record: Record) -> bytes:
        return pdf

    @classmethod
    @abstractmethod
    def verify(
        cls, artifact: Artifact, *, public_keys: Sequence[str], previous_link: Facts | None
    ) -> list[str]:
        """Recheck a stored version's signature and link from its bytes. Returns the faults.

        `public_keys` holds the `public_pem` of every certificate the company has had.
        """
