"""What a regime declares about itself. Forms, validation and the demo are made from this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from re import fullmatch
from typing import Any

from adapters.document import Facts, Party, Tax
from adapters.errors import Explanations, Problem, refuse
from adapters.messages import Message, about
from adapters.vocabulary import Vocabulary


class Scope(StrEnum):
    COMPANY = "company"
    LOCATION = "location"
    TILL = "till"


@dataclass(frozen=True, slots=True, kw_only=True)
class Field:
    """One regime-specific value of a company, location, till, client or document."""

    name: str
    label: str
    label_es: str
    help: str = ""
    type: type = str
    """`str`, `bool`, `int`, `Decimal` or `date`. The last two are stored as text."""
    choices: Mapping[str, str] = field(default_factory=dict)
    pattern: str = ""
    max_length: int = 250
    required: bool = False
    default: Any = None
    secret: bool = False
    """Encrypted, never shown again, and found in `Site.secrets`."""
    scope: Scope = Scope.COMPANY
    only_for: str = ""
    """Keeps a document's field to one form of the console: `note`, `void` or `correction`."""

    def clean(self, value: Any) -> Any:
        """The value as it is stored. Raises `ValueError` with what is expected."""
        if self.type in (bool, int):
            if type(value) is not self.type or abs(value) >= 10**15:
                raise ValueError(
                    Message("Give true or false.")
                    if self.type is bool
                    else Message("Give an integer.")
                )
            return value
        if isinstance(value, bool) or not isinstance(value, str | int | Decimal | date):
            raise ValueError(Message("Give a text or a number."))
        text = str(value) if self.secret else str(value).strip()
        if self.type is Decimal and not fullmatch(r"-?[0-9]{1,13}(\.[0-9]{1,8})?", text):
            raise ValueError(Message("Give a decimal number."))
        if self.type is date:
            return _iso_date(text)
        if self.choices and text not in self.choices:
            raise ValueError(
                Message("Give one of: %(choices)s.", choices=", ".join(list(self.choices)[:30]))
            )
        if len(text) > self.max_length or not text.isprintable():
            raise ValueError(
                Message("Give one line of at most %(most)s characters.", most=self.max_length)
            )
        if self.pattern and not fullmatch(self.pattern, text):
            rule = Message("It must match %(pattern)s", pattern=self.pattern)
            hint = Message(self.help) if self.help else rule
            raise ValueError(Message("The form is wrong. %(advice)s", advice=hint))
        return text


def _iso_date(text: str) -> str:
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError:
        raise ValueError(Message("Give a date as YYYY-MM-DD.")) from None


def clean_fields(
    fields: Sequence[Field], values: Facts, *, path: str, complete: bool = True
) -> dict[str, Any]:
    """Check values against their declarations. `complete` adds defaults and wants the required."""
    known = {each.name: each for each in fields}
    problems = [
        Problem(
            f"{path}.{name}",
            "unknown_field",
            Message("Unknown field. Known: %(fields)s.", fields=", ".join(known)),
        )
        for name in values
        if name not in known
    ]
    cleaned = {}
    for name, each in known.items():
        value = values.get(name)
        if value is not None and value != "":
            try:
                cleaned[name] = each.clean(value)
            except ValueError as error:
                message = about(Message(each.label), str(error))
                problems.append(Problem(f"{path}.{name}", "invalid", message))
        elif complete and each.default is not None:
            cleaned[name] = each.default
        elif complete and each.required:
            message = Message("%(label)s is required.", label=Message(each.label))
            problems.append(Problem(f"{path}.{name}", "required", message))
    refuse(problems)
    return cleaned


@dataclass(frozen=True, slots=True, kw_only=True)
class UsualTax:
    """A tax that a new company starts with, and the rule that applies it."""

    tax: Tax
    product_categories: tuple[str, ...] = ()
    """Products are `standard` unless set otherwise. Empty: the tax starts with no rule."""
    client_category: str = ""
    """Empty: any client."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Sample:
    """A made-up taxpayer that works against the sandbox, for the demo, tests and benchmarks."""

    issuer: Party
    """Its `country_config` is what `POST /v1/locations` would be given."""
    business_client: Party
    standard_rate: Decimal
    sale_fields: Facts = field(default_factory=dict)
    """Request fields that any till sale here needs beyond its items."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Profile:
    name: str
    country: str
    authority: str
    compliance_system: str
    fiscal_data_key: str
    """The name of the regime's block in `fiscal_data`."""
    currency: str
    time_zone: str
    language: str
    services: tuple[str, ...]
    rounding: str = ROUND_HALF_UP
    max_lines: int = 2000
    try_seconds: float = 20
    """How long one request may take."""
    quick_retries: tuple[float, ...] = ()
    """Pauses before the retries that come ahead of the ordinary ladder."""
    retry_ceiling: float = 24 * 3600
    """The longest wait between tries that the law allows."""
    offline_after: float | None = None
    """A sale older than this many seconds is taken as offline. None: past 24 h it is refused."""
    offline_reason: str = "The till had no connection to the server"
    """Stated for a sale that arrives late and gives no reason of its own."""
    replaces_documents: bool = False
    """A sale may take the place of an earlier one, as a full invoice does of a receipt."""
    amends_accepted: bool = False
    """A document accepted with remarks can be corrected like a rejected one."""
    certificate_types: Mapping[str, str] = field(default_factory=dict)
    """Type and description, the main one first."""
    document_types: Mapping[str, str] = field(default_factory=dict)
    purchase_types: tuple[str, ...] = ()
    """The document types that the issuer writes as the buyer. They are no sales."""
    taxpayer_types: Mapping[str, str] = field(default_factory=dict)
    """What `Party.taxpayer_type` may be."""
    config_fields: tuple[Field, ...] = ()
    client_fields: tuple[Field, ...] = ()
    document_fields: tuple[Field, ...] = ()
    usual_taxes: tuple[UsualTax, ...] = ()
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    explanations: Explanations = field(default_factory=dict)
    samples: Mapping[str, Sample] = field(default_factory=dict)
    """By the name of its location in `demo.json`."""
