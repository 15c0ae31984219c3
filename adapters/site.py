"""What a regime knows about the place that issues a document."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Protocol
from zoneinfo import ZoneInfo

from adapters.credentials import Credential
from adapters.document import Facts, Party
from adapters.errors import Invalid, SetupProblem
from adapters.messages import Message


class Environment(StrEnum):
    SANDBOX = "sandbox"
    AUTHORITY_TEST = "authority_test"
    PRODUCTION = "production"


class Store(Protocol):
    """Tokens and tickets: encrypted, shared by all processes, committed apart from any sale."""

    def obtain(self, key: str, renew: Callable[[], tuple[str, datetime]], *, wait: float) -> str:
        """The stored value, or else a new one with its expiry from `renew`.

        One process renews at a time. The others wait up to `wait` seconds for its result,
        then raise `OutOfTime`.
        """

    def forget(self, key: str, value: str) -> None:
        """Drop a value that the service refused, unless it has been replaced already."""


@dataclass(frozen=True, slots=True)
class Operator:
    """The server operator's `FISCAL_*` settings, without that prefix. No tenant can set them."""

    settings: Mapping[str, str]

    @classmethod
    def from_environment(cls, variables: Mapping[str, str]) -> "Operator":
        ours = (name for name in variables if name.startswith("FISCAL_"))
        return cls({name.removeprefix("FISCAL_"): variables[name] for name in ours})

    def get(self, name: str, default: str = "") -> str:
        return self.settings.get(name) or default

    def flag(self, name: str, *, default: bool = False) -> bool:
        value = self.get(name).lower()
        return value in ("1", "true", "yes", "on") if value else default

    def sandbox(self, service: str, *, tls: bool = False) -> str:
        """Where the sandbox serves a service, with no trailing slash."""
        name = "SANDBOX_TLS_URL" if tls else "SANDBOX_URL"
        if not self.get(name):
            raise SetupProblem(
                service, Message("No sandbox is running: FISCAL_%(name)s is not set.", name=name)
            )
        return f"{self.get(name)}/{service}"

    def sandbox_control(self, path: str) -> str:
        return f"{self.sandbox('_control')}/{path}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Till:
    id: str
    number: int
    """Counts from 1 within the company and is never reused."""
    name: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Site:
    environment: Environment
    account_id: str
    company_id: str
    location_id: str
    till: Till
    time_zone: ZoneInfo
    issuer: Party
    """As it is today. Its `country_config` joins the company's, location's and till's."""
    secrets: Mapping[str, str] = field(default_factory=dict, repr=False)
    credentials: Mapping[str, Credential] = field(default_factory=dict)
    """The company's newest certificate of each type."""
    operator: Operator
    store: Store

    @property
    def config(self) -> Facts:
        return self.issuer.country_config

    def credential(self, certificate_type: str, now: datetime) -> Credential:
        """A certificate that is valid now, or `Invalid` with what to do."""
        found = self.credentials.get(certificate_type)
        upload = Message(
            "Upload a '%(certificate_type)s' certificate with POST /v1/certificates.",
            certificate_type=certificate_type,
        )
        if found is None:
            raise Invalid.at(
                "location_id",
                "certificate_missing",
                Message("No certificate. %(advice)s", advice=upload),
            )
        if found.not_after <= now:
            message = Message(
                "The certificate expired on %(day)s. %(advice)s",
                day=found.not_after.date(),
                advice=upload,
            )
            raise Invalid.at("location_id", "certificate_expired", message)
        return found
