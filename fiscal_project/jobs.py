"""Runs a periodic job and keeps the outcome of its last run."""

import logging
import threading
from collections import Counter
from collections.abc import Callable, Hashable
from uuid import uuid4

from django.db import close_old_connections, connection
from django.utils import timezone

from accounts.background import collect_failures
from accounts.models import JobRun
from accounts.request_context import request_id
from fiscal_project.schedule import JOBS

CONCURRENT_RUNS = 3
"""More than one, so that a run stuck on one authority does not hold up the others' work."""

logger = logging.getLogger(__name__)


def run_job(name: str, *, force: bool = False) -> str:
    """Returns what went wrong, or an empty text."""
    job = JOBS[name]
    run = JobRun(name=name, started_at=timezone.now())
    token = request_id.set(f"job_{name}_{uuid4().hex[:12]}")
    with collect_failures() as failures:
        try:
            job.run(force=force)
        except Exception as error:
            logger.exception("The job %s failed.", name)
            failures.append(error)
            if not connection.in_atomic_block:
                close_old_connections()
        finally:
            request_id.reset(token)
    _record(run, failures)
    return run.error


def _record(run: JobRun, failures: list[Exception]) -> None:
    changed = ["started_at", "finished_at", "error"]
    run.finished_at = timezone.now()
    if failures:
        run.error = f"{type(failures[0]).__name__}: {failures[0]}".replace("\0", "")[:500]
    else:
        run.succeeded_at = run.finished_at
        changed.append("succeeded_at")
    JobRun.objects.bulk_create(
        [run], update_conflicts=True, unique_fields=["name"], update_fields=changed
    )


class Gate:
    """Lets a few calls per key run at once. All that come meanwhile become one more run."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._running: Counter[Hashable] = Counter()
        self._wanted: set[Hashable] = set()
        self._lock = threading.Lock()

    def run(self, key: Hashable, work: Callable[[], object]) -> None:
        with self._lock:
            self._wanted.add(key)
        while self._enter(key):
            try:
                work()
            finally:
                with self._lock:
                    self._running[key] -= 1

    def _enter(self, key: Hashable) -> bool:
        with self._lock:
            if key not in self._wanted or self._running[key] >= self._width:
                return False
            self._wanted.remove(key)
            self._running[key] += 1
            return True


_gate = Gate(CONCURRENT_RUNS)


def run_coalesced(name: str, *, force: bool = False) -> None:
    """For workers: a flood of nudges for one job must leave threads for the others."""
    _gate.run((name, force), lambda: run_job(name, force=force))
