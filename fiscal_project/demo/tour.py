"""A sale, an outage of the authority and its recovery. Each claim is checked before it is made."""

import math
import time
from base64 import b64decode
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import cycle

from babel import Locale
from django.utils import timezone
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from accounts.models import JobRun
from adapters.registry import regime_class
from fiscal_project.celery import enqueue
from fiscal_project.demo.till import Json, Sandbox, Till, TourError, expect
from fiscal_project.regimes import DECLARATIONS, TOUR

OUTAGE_SALES = TOUR.sales
EXPECTED = TOUR.reports
RECOVERY_JOBS = DECLARATIONS[TOUR.regime].delivery_jobs
_SERVICE = DECLARATIONS[TOUR.regime].simulator.service
_PROFILE = regime_class(TOUR.regime).profile
PATIENCE_SECONDS = 180
"""How long a step may go without any progress."""
POLL_SECONDS = 0.7
PNG = b"\x89PNG"


class Tour:
    def __init__(self, details: Json, console: Console) -> None:
        location_id = details["locations"][TOUR.sample]["id"]
        self.till = Till(details["base_url"], details["api_key"], location_id)
        self.sandbox = Sandbox(details["sandbox_url"])
        self.console = console

    def run(self) -> None:
        with closing(self.till), closing(self.sandbox):
            self._settle_earlier_runs()
            held_before = self.sandbox.accepted(_SERVICE)
            known_before = self._contingency_ids()
            started = timezone.now().isoformat()
            sales = [self._sell_online(), *self._sell_through_outage()]
            self._recover(known_before)
            self._check_seals(sales, started, held_before)
            self._upload(sales)

    def _settle_earlier_runs(self) -> None:
        """A run that was stopped half-way leaves an outage open."""
        if self._open_periods() or self._pending():
            self._heading("Finishing what an earlier run left")
            self._drive(RECOVERY_JOBS, "Sealed", self._pending(), self._pending)
            self._complete_periods()

    def _sell_online(self) -> Json:
        country = Locale("en").territories[_PROFILE.country]
        self._heading(f"1. A till in {country} sells an espresso")
        sale = self.till.sell()
        expect(sale["status"] == "fiscalized", f"The sale is {sale['status']}, not fiscalized.")
        block = _block(sale)
        self._say(f"{TOUR.authority} sealed {block[TOUR.number]}: {block[TOUR.seal]}")
        return sale

    def _sell_through_outage(self) -> list[Json]:
        self._heading(f"2. {TOUR.authority} goes down, and the till keeps selling")
        sales: list[Json] = []
        self.sandbox.set_mode(_SERVICE, "down")
        try:
            with self._progress("Sold", OUTAGE_SALES) as show:
                while len(sales) < OUTAGE_SALES:
                    sales.append(self.till.sell())
                    _check_printable(sales[-1])
                    show(len(sales))
        finally:
            self.sandbox.set_mode(_SERVICE, "up")
        self._say(f"{len(sales)} sales were answered 201, each with a QR code to print")
        return sales

    def _recover(self, known_before: dict[str, set[str]]) -> None:
        self._heading(f"3. {TOUR.authority} is back (the demo skips the waits between jobs)")
        self._drive(RECOVERY_JOBS, "Sealed", OUTAGE_SALES, self._pending)
        self._complete_periods()
        made = {
            kind: len(ids - known_before[kind]) for kind, ids in self._contingency_ids().items()
        }
        expect(made == EXPECTED, f"The outage took {made}, where {EXPECTED} were expected.")
        counts = (f"{n} {kind.removesuffix('s') if n == 1 else kind}" for kind, n in made.items())
        self._say(f"The outage was reported in {' and '.join(counts)}")

    def _check_seals(self, sales: list[Json], started: str, held_before: set[str]) -> None:
        held = self.sandbox.accepted(_SERVICE) - held_before
        # Someone may be trying the demo meanwhile, so this lists their sales too.
        listed = self.till.listing("/v1/transactions", created_after=started)
        stored = {sale["id"]: sale for sale in listed}
        seals = {_block(stored.get(sale["id"], {})).get(TOUR.seal) for sale in sales} - {None}
        expect(len(seals) == len(sales), f"{len(sales)} sales have {len(seals)} different seals.")
        lacking = {sale["fiscal_id"] for sale in sales} - held
        expect(not lacking, f"{TOUR.authority} lacks {len(lacking)} printed documents.")
        strangers = held - {sale["fiscal_id"] for sale in stored.values()}
        expect(not strangers, f"{TOUR.authority} holds {len(strangers)} documents of no sale.")
        self._say(f"{TOUR.authority} holds each of the {len(sales)} sales exactly once")

    def _upload(self, sales: list[Json]) -> None:
        self._heading("4. The sales go to the books in e-conomic")

        def waiting() -> int:
            stats = self.till.call("GET", "/v1/invoices/economics-upload-stats")
            return int(stats["pending"] + stats["retryable"])

        self._drive(["economics"], "Uploaded", len(sales), waiting)
        held = self.sandbox.vouchers()
        for sale in sales:
            copies = sum(sale["fiscal_id"] in voucher for voucher in held)
            expect(copies == 1, f"{sale['invoice_number']} has {copies} vouchers in e-conomic.")
            found = self.till.call("GET", f"/v1/invoices/{sale['id']}/economics-upload-status")
            status = found["economicsStatus"]
            message = f"{sale['invoice_number']} is {status} in e-conomic."
            expect(status in ("UPLOADED", "BOOKED", "PAID"), message)
        self._say(f"All {len(sales)} sales are in e-conomic, with one voucher each")

    def _pending(self) -> int:
        return len(self.till.sales(status="pending_fiscalization"))

    def _open_periods(self) -> int:
        periods = self.till.listing("/v1/contingency/periods", location_id=self.till.location_id)
        return sum(period["status"] != "completed" for period in periods)

    def _complete_periods(self) -> None:
        _work_off(RECOVERY_JOBS, self._open_periods, lambda left: None)

    def _contingency_ids(self) -> dict[str, set[str]]:
        return {
            kind: {each["id"] for each in self.till.listing(f"/v1/contingency/{kind}")}
            for kind in EXPECTED
        }

    def _drive(self, jobs: Sequence[str], label: str, total: int, left: Callable[[], int]) -> None:
        with self._progress(label, total) as show:
            _work_off(jobs, left, lambda count: show(max(total - count, 0)))

    @contextmanager
    def _progress(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        columns = (f"   {label:<8}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
        with Progress(*columns, console=self.console) as progress:
            bar = progress.add_task(label, total=total)
            yield lambda done: progress.update(bar, completed=done)

    def _heading(self, text: str) -> None:
        self.console.print(f"\n{text}", style="bold")

    def _say(self, text: str) -> None:
        self.console.print(f"   {text}", style="green")


def _block(sale: Json) -> Json:
    return (sale.get("fiscal_data") or {}).get(_PROFILE.fiscal_data_key) or {}


def _check_printable(sale: Json) -> None:
    image = (sale["fiscal_data"] or {}).get("qr_code_data") or ""
    expect(b64decode(image).startswith(PNG), f"{sale['invoice_number']} came without a QR code.")
    expect(sale["status"] == "pending_fiscalization", f"A sale in the outage is {sale['status']}.")


def _work_off(jobs: Sequence[str], left: Callable[[], int], show: Callable[[int], None]) -> None:
    """Have the worker run the jobs in turn, round after round, until nothing is left."""
    turns = cycle(jobs)
    job, asked_at = "", timezone.now()
    fewest, deadline = math.inf, 0.0
    while count := left():
        show(count)
        if count < fewest:
            fewest, deadline = count, time.monotonic() + PATIENCE_SECONDS
        expect(time.monotonic() < deadline, f"{count} are still waiting for {', '.join(jobs)}.")
        run = JobRun.objects.filter(name=job, started_at__gte=asked_at).first()
        if run and run.error:
            raise TourError(f"The job {job} failed with {run.error}")
        if run or not job:
            job, asked_at = next(turns), timezone.now()
            enqueue(job, force=True)
        time.sleep(POLL_SECONDS)
    show(0)
