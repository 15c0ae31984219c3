"""The parts of the benchmark. Each returns its figures."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from uuid import uuid4

import psutil
from django.db import connection
from django.db.models import QuerySet

from adapters.registry import regime_class
from benchmarks import growth, limits
from benchmarks.clients import Client, Json, Timing, drive
from benchmarks.rig import Rig, Shop, wait_until
from benchmarks.site.baseline import Row
from contingency.models import ContingencyPeriod
from fiscal_project.celery import enqueue
from fiscal_project.jobs import run_job
from fiscal_project.regimes import DECLARATIONS, TOUR
from fiscal_project.schedule import DELIVERY_JOBS
from invoicing.models import Circuit, FiscalRecord

TILLS = 8
SHOPS = tuple(
    declared.load.sample or next(iter(regime_class(regime).profile.samples))
    for regime, declared in DECLARATIONS.items()
)
BASELINE_FACTOR = 4
MEGABYTE = 1024 * 1024


@dataclass(frozen=True, slots=True)
class Sizes:
    rounds: int
    crowded_sales: int
    lone_sales: int
    outage_sales: int
    backlogs: tuple[int, int]
    stored: tuple[int, int]


QUICK = Sizes(3, 96, 15, 25, (100, 600), (3_000, 10_000))
FULL = Sizes(10, 120, 40, 300, (1_000, 10_000), (20_000, 200_000))


class Bench:
    def __init__(self, rig: Rig, sizes: Sizes) -> None:
        self.rig, self.sizes = rig, sizes
        self.worker = rig.stack.children["worker-1"]
        self.worker.kill()
        with connection.schema_editor() as editor:
            editor.create_model(Row)
        for name in SHOPS:
            self._sell(rig.shops[name], tills=TILLS, count=32)

    def selling(self) -> Json:
        """Sales and baseline take turns, so that a change in the machine's speed hits both."""
        regimes = {}
        for name in SHOPS:
            sell = partial(self._sell, self.rig.shops[name])
            crowded, crowded_base = self._against_baseline(sell, TILLS, self.sizes.crowded_sales)
            lone, lone_base = self._against_baseline(sell, 1, self.sizes.lone_sales)
            regimes[self.rig.shops[name].regime] = {
                "sales_per_second": crowded.per_second,
                "baseline_per_second": crowded_base.per_second,
                "throughput_ratio": crowded.per_second / crowded_base.per_second,
                "median_ms": lone.median_ms,
                "baseline_median_ms": lone_base.median_ms,
                "latency_ratio": lone.median_ms / lone_base.median_ms,
            }
        return {
            "throughput_ratio": min(each["throughput_ratio"] for each in regimes.values()),
            "latency_ratio": max(each["latency_ratio"] for each in regimes.values()),
            "regimes": regimes,
        }

    def outage(self) -> Json:
        """With the till's default time budget, so that a healthy sale includes the authority."""
        regimes = {}
        for shop in (self.rig.shops[name] for name in SHOPS):
            sell = partial(self._sell, shop, budget=10, to_business=shop.load.business_sales_only)
            self._recover()
            healthy = sell(tills=1, count=self.sizes.outage_sales)
            self._open_circuit(shop)
            self.rig.set_mode(shop.service, "hang")
            hanging = sell(tills=1, count=self.sizes.outage_sales)
            self.rig.set_mode(shop.service, "up")
            regimes[shop.regime] = {
                "healthy_p99_ms": healthy.p99_ms,
                "hanging_p99_ms": hanging.p99_ms,
                "ratio": hanging.p99_ms / healthy.p99_ms,
            }
        worst = max(each["ratio"] for each in regimes.values())
        return {"outage_p99_ratio": worst, "outage": regimes}

    def drain(self) -> Json:
        shop = self.rig.shops[TOUR.sample]
        runs = {}
        for backlog in self.sizes.backlogs:
            self._recover()
            self._open_circuit(shop)
            sold = self._sell(shop, tills=TILLS, count=backlog)
            web = max(each.memory_info().rss for each in self.rig.stack.web_processes())
            self.rig.set_mode(shop.service, "up")
            seconds, worker = self._drain_in_worker()
            runs[str(backlog)] = {
                "sold_per_second": sold.per_second,
                "drained_per_second": backlog / seconds,
                "ratio": sold.seconds / seconds,
                "web_mb": web / MEGABYTE,
                "worker_mb": worker / MEGABYTE,
            }
        return {"drain_ratio": runs[str(self.sizes.backlogs[-1])]["ratio"], "drain": runs}

    def growth(self) -> Json:
        """The two sizes take short turns, so that a change in the machine's speed hits both."""
        sell = partial(self._sell, self.rig.shops[TOUR.sample])
        sell(tills=1, count=1, budget=10)
        sales = dict.fromkeys(self.sizes.stored, Timing([], 0))
        baseline = dict(sales)
        with growth.side_by_side(self.rig, *self.sizes.stored) as servers:
            for _stored, connect in servers.values():
                sell(tills=TILLS, count=self.sizes.crowded_sales, connect=connect)  # Warms it up.
            for turn in range(self.sizes.rounds * 8):
                for size in sorted(servers, reverse=turn % 2 == 1):
                    connect, count = servers[size][1], self.sizes.lone_sales // 4
                    baseline[size] += drive(connect, _insert, tills=1, count=count)
                    sales[size] += sell(tills=1, count=count, connect=connect)
        runs = {
            str(size): {
                "invoices": stored,
                "median_ms": sales[size].median_ms,
                "baseline_median_ms": baseline[size].median_ms,
            }
            for size, (stored, _connect) in servers.items()
        }
        small, large = self.sizes.stored
        return {
            "growth_ratio": sales[large].median_ms / sales[small].median_ms,
            "growth": runs,
            "page_ms": growth.page_times(self.rig),
            "export": growth.export_costs(self.rig),
        }

    def peer(self) -> Json:
        return {
            f"{regime}_record_ms": resolve_name(declared.load.peer)(self.rig)
            for regime, declared in DECLARATIONS.items()
            if declared.load.peer
        }

    def limits(self) -> Json:
        return {"memory_cap_mb": limits.CAP_MB, "limits": limits.try_all(self.rig)}

    def _sell(
        self,
        shop: Shop,
        *,
        tills: int,
        count: int,
        budget: int = 0,
        to_business: bool = False,
        connect: Callable[[], Client] | None = None,
    ) -> Timing:
        def sell(client: Client) -> None:
            headers = {"Idempotency_Key": str(uuid4()), "X_Fiscalization_Timeout": str(budget)}
            sale = shop.sale(to_business=to_business)
            client.require(201, "POST", "/v1/transactions", sale, **headers)

        return drive(connect or self.rig.client, sell, tills=tills, count=count)

    def _against_baseline(
        self, sell: Callable[..., Timing], tills: int, count: int
    ) -> tuple[Timing, Timing]:
        sales, baseline = Timing([], 0), Timing([], 0)
        for _ in range(self.sizes.rounds):
            baseline += drive(self.rig.client, _insert, tills=tills, count=count * BASELINE_FACTOR)
            sales += sell(tills=tills, count=count)
        return sales, baseline

    def _open_circuit(self, shop: Shop) -> None:
        """By refusals, since five hanging tries would add minutes and change nothing."""
        self.rig.set_mode(shop.service, "down")
        self._sell(
            shop, tills=1, count=Circuit.OPENS_AFTER, to_business=shop.load.business_sales_only
        )
        for _ in range(Circuit.OPENS_AFTER * 2):
            run_job("deliveries", force=True)
            if Circuit.objects.filter(failures__gte=Circuit.OPENS_AFTER).exists():
                return
        raise RuntimeError(f"The circuit of {shop.service} did not open.")

    def _recover(self) -> None:
        waiting = FiscalRecord.objects.filter(state__in=["pending", "held"])

        def is_recovered() -> bool:
            for job in DELIVERY_JOBS:
                run_job(job, force=True)
            return not (waiting.exists() or _outages().exists())

        if not wait_until(is_recovered, seconds=600):
            raise RuntimeError("The backlog did not drain.")

    def _drain_in_worker(self) -> tuple[float, int]:
        """How long it takes a fresh worker, and the most memory that it holds."""
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM kombu_message")
        self.worker.start()
        assert self.worker.process is not None
        process, peak = psutil.Process(self.worker.process.pid), 0
        enqueue("overdue")
        wait_until(_broker_is_empty, seconds=120)

        def is_drained() -> bool:
            nonlocal peak
            peak = max(peak, process.memory_info().rss)
            # While the worker is at it, more forced jobs would only queue up for its lease.
            if not _outages().filter(lease__isnull=False).exists():
                for job in DECLARATIONS[TOUR.regime].delivery_jobs:
                    enqueue(job, force=True)
            return not _outages().exists()

        started = time.perf_counter()
        if not wait_until(is_drained, seconds=1200):
            raise RuntimeError("The backlog did not drain.")
        seconds = time.perf_counter() - started
        self.worker.kill()
        return seconds, peak


def _insert(client: Client) -> None:
    client.require(201, "POST", "/v1/baseline", {"text": "Espresso"})


def _outages() -> QuerySet[ContingencyPeriod]:
    return ContingencyPeriod.objects.exclude(status=ContingencyPeriod.Status.COMPLETED)


def _broker_is_empty() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT NOT EXISTS (SELECT FROM kombu_message)")
        return bool(cursor.fetchone()[0])
