"""What a regime's declaration is made of. Code is named by its path, as `package.module:name`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any

HOUR = 60
DAY = 24 * HOUR

Json = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Job:
    name: str
    minutes: int
    """The period that is installed at first. The operator may change it in the console."""
    function: str
    purpose: Any = ""
    """What the console says that it does."""
    delivers: bool = False
    """It takes documents to an authority, so whoever waits for them to arrive runs it."""
    prepares: bool = False
    """A new company needs one run of it before its first sale."""

    def run(self, *, force: bool = False) -> None:
        resolve_name(self.function)(force=force)


@dataclass(frozen=True, slots=True)
class Entry:
    """One line of the console's sidebar."""

    title: Any
    icon: str
    pages: list[Any]
    """Each a model's label, or a title with the name of an address and its arguments."""
    regimes: tuple[str, ...] = ()
    """If any, it is shown only to accounts with a company under one of them."""


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Feature:
    """A duty beyond delivering documents, such as an outage procedure. Regimes may share one."""

    app: str = ""
    """A Django app of another package, with its models and its `admin` module."""
    receivers: str = ""
    """A module whose `connect()` registers the procedure and connects to signals."""
    jobs: tuple[Job, ...] = ()
    urls: str = ""
    """A module with `urlpatterns`."""
    menu: tuple[Entry, ...] = ()
    """Shown to accounts that have a company under a regime with this feature."""
    checks: Mapping[str, str] = field(default_factory=dict)
    """For `fiscal verify`, by title: functions that yield the faults that they find."""
    archive_check: str = ""
    """For `fiscal verify --archive`: the same, given the file's bytes."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Simulator:
    package: str
    """Lists its `sandbox.service.Service` classes in `SERVICES`."""
    service: str
    """The one that plays the authority."""
    other_services: tuple[str, ...] = ()
    pushes_verdicts: bool = False
    """It calls `/inbound/{regime}/sandbox`, or else hands the calls over at `POST /collect`."""
    fiscal_id_in: Callable[[str], str] = str
    """Finds our fiscal id in the key under which the service lists a document."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Load:
    """How the benchmark and the fault test sell."""

    sample: str = ""
    """The one that is measured. Empty: the profile's first."""
    business_sales_only: bool = False
    """A sale to a consumer reaches no authority."""
    own_sales: Mapping[str, Callable[[Json], tuple[str, Json]]] = field(default_factory=dict)
    """By sample: the path and body of a sale on a route of its own, from its ids in demo.json."""
    peer: str = ""
    """A function that times us beside another program, given the rig."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Outage:
    """What the demo's tour expects of an authority that goes down and comes back."""

    regime: str
    sample: str
    authority: str
    number: str
    seal: str
    """Where the regime's block of `fiscal_data` has the legal number and the authority's proof."""
    sales: int
    reports: Mapping[str, int]
    """How many rows those sales add to each list below `/v1/contingency`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Declaration:
    """Its sample taxpayers are in the adapter's `Profile`, where the console finds them too."""

    simulator: Simulator
    features: tuple[Feature, ...] = ()
    load: Load = field(default_factory=Load)
    tour: Outage | None = None

    @property
    def delivery_jobs(self) -> tuple[str, ...]:
        """The jobs that take this regime's documents to its authority."""
        own = (job.name for feature in self.features for job in feature.jobs if job.delivers)
        return "deliveries", *own
