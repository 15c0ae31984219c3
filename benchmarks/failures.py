"""Breaks the rig's own processes and simulated services, one after another."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from random import Random
from typing import Self

import psutil
from django.db import connection
from kombu.exceptions import OperationalError

from benchmarks.rig import SERVICES, Rig
from fiscal_project.celery import app
from fiscal_project.embedded.processes import StartupError
from fiscal_project.regimes import DECLARATIONS

BREAKABLE = (
    *SERVICES.values(),
    *(name for each in DECLARATIONS.values() for name in each.simulator.other_services),
    "economic",
)
PAUSE_SECONDS = (0.3, 1.5)
LONGEST_OUTAGE = 6
"""In turns."""


class Saboteur:
    """Leaving mends everything. Failures are dealt from a shuffled deck, so each kind occurs."""

    def __init__(self, rig: Rig, random: Random) -> None:
        self.rig, self.random = rig, random
        self.done: Counter[str] = Counter()
        self._outages: dict[str, int] = {}
        self._stop = threading.Event()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="saboteur", daemon=True)

    def __enter__(self) -> Self:
        self._lose_replies()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()
        for service in BREAKABLE:
            self.rig.set_mode(service, "up")
        connection.close()
        if self._error:
            raise self._error

    def _deck(self) -> list[tuple[str, Callable[[], None]]]:
        deck: list[tuple[str, Callable[[], None]]] = [
            *[("web processes killed", self._kill_web_process)] * 3,
            *[("workers killed", partial(self._restart, f"worker-{n}")) for n in (1, 2)],
            ("schedulers killed", partial(self._restart, "beat")),
            ("databases killed", self._crash_database),
            ("brokers emptied", self._empty_broker),
            *[("services down", partial(self._begin_outage, "down"))] * 3,
            *[("services hanging", partial(self._begin_outage, "hang"))] * 2,
            *[("rounds of lost replies", self._lose_replies)] * 3,
        ]
        self.random.shuffle(deck)
        return deck

    def _run(self) -> None:
        try:
            while True:
                for name, fail in self._deck():
                    if self._stop.wait(self.random.uniform(*PAUSE_SECONDS)):
                        return
                    self._end_old_outages()
                    fail()
                    self.done[name] += 1
        except Exception as error:  # noqa: BLE001
            self._error = error

    def _kill_web_process(self) -> None:
        with suppress(psutil.NoSuchProcess, IndexError):
            self.random.choice(self.rig.stack.web_processes()).kill()

    def _restart(self, name: str) -> None:
        """Starting a child first kills it. Any other that has ended is started as well."""
        for child in self.rig.stack.children.values():
            if child.name == name or not child.running:
                child.start()

    def _crash_database(self) -> None:
        postgres = self.rig.stack.postgres
        assert postgres is not None
        postgres.child.kill()
        # It refuses to start while the kernel is still clearing its old processes away.
        for tries_left in reversed(range(20)):
            try:
                postgres.start()
                return
            except StartupError:
                if not tries_left:
                    raise
                time.sleep(0.5)

    def _empty_broker(self) -> None:
        with suppress(OperationalError), app.connection_for_write() as broker:
            broker.default_channel.queue_purge(app.conf.task_default_queue)

    def _begin_outage(self, mode: str) -> None:
        service = self.random.choice(BREAKABLE)
        self._outages[service] = self.random.randint(2, LONGEST_OUTAGE)
        self.rig.set_mode(service, mode)

    def _end_old_outages(self) -> None:
        for service in [*self._outages]:
            self._outages[service] -= 1
            if not self._outages[service]:
                del self._outages[service]
                self.rig.set_mode(service, "up")

    def _lose_replies(self) -> None:
        for service in (each for each in BREAKABLE if each not in self._outages):
            self.rig.set_mode(service, "lose_reply", self.random.randint(1, 2))
