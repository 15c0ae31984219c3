"""Work that goes on outside a request. Duties live in rows, so nothing here can lose one."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from pkgutil import resolve_name
from typing import TypeVar

from django.conf import settings
from django.db import connections, transaction

from adapters.errors import ServiceError

THREADS = 8
SLOT_SECONDS = 0.25
SHORTEST_GAP_SECONDS = 1
LONGEST_DELAY_SECONDS = 15 * 60
"""Anything further off is left to the periodic run."""

logger = logging.getLogger(__name__)

Item = TypeVar("Item")

_failures: ContextVar[list[Exception] | None] = ContextVar("failures", default=None)


def nudge(job: str, *, after: float = 0) -> None:
    """Once this transaction commits, ask a worker to run `job` in `after` seconds."""
    transaction.on_commit(lambda: dispatcher.add(job, after), robust=True)


class Dispatcher:
    """Sends nudges from its own thread, so that a slow broker never holds up a caller.

    Nudges for one job that fall due in the same slot of time become one message, and a busy
    process sends one a second: each costs about as much as a sale.
    """

    def __init__(self, send: Callable[[str], None]) -> None:
        self._send = send
        self._waiting: set[tuple[float, str]] = set()
        self._last_due: dict[str, float] = {}
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None

    def add(self, job: str, after: float) -> None:
        if after > LONGEST_DELAY_SECONDS:
            return
        due = math.ceil((time.monotonic() + max(after, 0)) / SLOT_SECONDS) * SLOT_SECONDS
        with self._changed:
            due = max(due, self._last_due.get(job, -math.inf) + SHORTEST_GAP_SECONDS)
            if (due, job) in self._waiting:
                return
            self._waiting.add((due, job))
            self._changed.notify()
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._serve, name="nudges", daemon=True)
                self._thread.start()

    def discard_waiting(self) -> None:
        with self._changed:
            self._waiting.clear()

    def _serve(self) -> None:
        while True:
            for job in self._wait_for_due():
                try:
                    self._send(job)
                except Exception:
                    logger.exception("No worker was nudged; %s waits for its next run.", job)

    def _wait_for_due(self) -> set[str]:
        with self._changed:
            while True:
                now = time.monotonic()
                if due := {each for each in self._waiting if each[0] <= now}:
                    self._waiting -= due
                    self._last_due.update((job, moment) for moment, job in sorted(due))
                    return {job for _, job in due}
                self._changed.wait(min(self._waiting)[0] - now if self._waiting else None)


dispatcher = Dispatcher(lambda job: resolve_name(settings.FISCAL_NUDGE_SENDER)(job))


@contextmanager
def collect_failures() -> Iterator[list[Exception]]:
    """The exceptions that `in_parallel` survives meanwhile, other than outside services' ones."""
    failures: list[Exception] = []
    token = _failures.set(failures)
    try:
        yield failures
    finally:
        _failures.reset(token)


def in_parallel(function: Callable[[Item], object], items: Iterable[Item]) -> None:
    """Call `function` for each item on a few threads. One item's failure is only logged."""

    def attempt(item: Item) -> None:
        try:
            function(item)
        except Exception as error:
            if (failures := _failures.get()) is not None and not isinstance(error, ServiceError):
                failures.append(error)
            # Items can hold secrets, so the log names only the function.
            logger.exception("%s failed for one item.", getattr(function, "__name__", "A job"))
        finally:
            connections.close_all()

    with ThreadPoolExecutor(THREADS, thread_name_prefix="job") as pool:
        for item in items:
            pool.submit(copy_context().run, attempt, item)
