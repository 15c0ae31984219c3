"""What a regime wants on paper and in the buyer's hands."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from adapters.document import Document, Facts
from adapters.records import Record

Labelled = tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Receipt:
    """What the till prints beside the items: the regime's part of `fiscal_data`."""

    qr: str | None = None
    verification_url: str | None = None
    required_text: str = ""
    header_text: str = ""
    footer_text: str = ""
    signature_algorithm: str | None = None
    country_data: Facts = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class ReceiptField:
    """Describes one value of `Receipt.country_data`, for the API's reference."""

    description: str
    type: type = str
    """`str`, `int` or `bool`."""
    nullable: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    """The regime's part of the legible invoice. All of it is plain text."""

    title: str
    subtitle: str = ""
    letter: str = ""
    """A class mark for a box at the top."""
    identification: Labelled = ()
    states_issue_date: bool = False
    """`identification` has it under the law's own label, so it is not printed again."""
    issuer: Labelled = ()
    buyer: Labelled = ()
    """Facts beyond a party's name, tax id, address and contacts."""
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    totals: Labelled = ()
    """With `columns` and `rows`, replaces the ordinary table where the law prescribes one."""
    show_tax: bool = True
    """False: the ordinary table shows prices with tax and no breakdown."""
    legends: tuple[str, ...] = ()
    qr_on_top: bool = True
    above_qr: str = ""
    below_qr: str = ""
    pdf_variant: str | None = None


@dataclass(frozen=True, slots=True)
class File:
    name: str
    media_type: str
    content: bytes


@dataclass(frozen=True, slots=True)
class Book:
    """A monthly register that the law prescribes."""

    title: str
    document_types: Sequence[str]
    columns: Mapping[str, str]
    """Each one's key and heading."""
    rows: Callable[[Iterable[tuple[Document, Record]]], Iterable[Sequence[object]]]
    """Makes them from documents of these types, in date order."""
