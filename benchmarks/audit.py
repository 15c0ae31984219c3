"""Compares our books with what the tills were told and with what the sandboxes hold."""

from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pkgutil import resolve_name

from django.db.models import QuerySet

from accounts.models import Location
from adapters.economic.vouchers import MARKER
from adapters.records import State
from benchmarks.rig import SERVICES, Rig, wait_until
from contingency.models import ContingencyPeriod
from economics_sync.models import EconomicsUpload
from fiscal_project.commands.upkeep import CHECKS
from fiscal_project.demo.samples import BOOKS_IN_ECONOMIC
from fiscal_project.jobs import run_job
from fiscal_project.regimes import DECLARATIONS
from fiscal_project.schedule import DELIVERY_JOBS
from invoicing.models import FiscalRecord, Invoice

JOBS = (*DELIVERY_JOBS, "economics")
STANDSTILL_SECONDS = 150
"""Longer than any lease that a killed process can leave behind."""


def _open_duties() -> dict[str, QuerySet]:
    return {
        "fiscal records": FiscalRecord.objects.filter(state__in=FiscalRecord.UNSETTLED),
        "outage periods": ContingencyPeriod.objects.exclude(status="completed"),
        "uploads": EconomicsUpload.objects.exclude(status="SUCCESS"),
        "conditional invoices": Invoice.objects.filter(status=Invoice.Status.AWAITING),
    }


def settle() -> list[str]:
    """Run the jobs, skipping their waits, for as long as that gets anything done."""

    def count() -> dict[str, int]:
        return {name: left for name, rows in _open_duties().items() if (left := rows.count())}

    def has_progressed() -> bool:
        for job in JOBS:
            run_job(job, force=True)
        return count() != before

    while (before := count()) and wait_until(has_progressed, seconds=STANDSTILL_SECONDS, pause=1):
        pass
    return [f"{left} {name} are stuck." for name, left in count().items()]


def compare(rig: Rig, acknowledged: Mapping[str, Decimal]) -> Iterator[str]:
    yield from _against_tills(acknowledged)
    for regime, service in SERVICES.items():
        yield from _against_authority(rig, regime, service)
    yield from _against_economic(rig)
    for check in CHECKS.values():
        yield from resolve_name(check)()


def _against_tills(acknowledged: Mapping[str, Decimal]) -> Iterator[str]:
    issued = Invoice.objects.filter(status__in=Invoice.ISSUED).values_list("id", "total")
    stored = {str(key): total for key, total in issued}
    for key, total in acknowledged.items():
        if stored.get(key) != total:
            yield f"Invoice {key} was acknowledged as {total}. The books have {stored.get(key)}."
    for key in stored.keys() - acknowledged.keys():
        yield f"Invoice {key} is in the books, but no till was told of it: a sale was doubled."
    for record in FiscalRecord.objects.filter(state=State.REJECTED):
        yield f"{record.company}: {record} was rejected: {record.remarks}"


def _against_authority(rig: Rig, regime: str, service: str) -> Iterator[str]:
    """An annulment is no document of its own there: it shows as its original's state."""
    sent = FiscalRecord.objects.filter(company__regime=regime, state__in=FiscalRecord.REGISTERED)
    documents = sent.exclude(service="").exclude(routing__has_key="cancels_original")
    ours = Counter(documents.values_list("fiscal_id", "state"))
    theirs = Counter(
        (DECLARATIONS[regime].simulator.fiscal_id_in(each["key"]), each["state"])
        for each in rig.control("GET", f"{service}/documents")
        if each["state"] != "rejected"
    )
    yield from _differences(service, ours, theirs)


def _against_economic(rig: Rig) -> Iterator[str]:
    connected = Location.objects.get(id=rig.shops[BOOKS_IN_ECONOMIC].ids["id"]).company
    issued = Invoice.objects.filter(company=connected, status__in=Invoice.ISSUED)
    for invoice in issued.filter(economics_uploads=None):
        yield f"{invoice} was never queued for e-conomic."
    uploads = EconomicsUpload.objects.filter(status="SUCCESS")
    ours = Counter((each.marker, each.voucher_number) for each in uploads)
    theirs = Counter(
        (marker, each["number"])
        for each in rig.control("GET", "economic/documents")
        for marker in set(MARKER.findall(each["payload"])) or [None]
    )
    yield from _differences("economic", ours, theirs)


def _differences(service: str, ours: Counter, theirs: Counter) -> Iterator[str]:
    yield from (f"{service} lacks {each}, which our books have." for each in ours - theirs)
    yield from (f"{service} holds {each} more often than our books." for each in theirs - ours)
