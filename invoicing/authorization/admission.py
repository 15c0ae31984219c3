"""Keeps a crowd of callers on one series waiting in memory, where waiting costs nothing.

The series' lane alone guards the numbers. But each caller in it holds a hidden invoice and polls
the database, and hundreds of them would starve the one whose turn it is.
"""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from threading import Lock, Semaphore
from weakref import WeakValueDictionary

from adapters.argentina.codes import SERVICE
from adapters.errors import OutOfTime
from adapters.messages import Message

SECONDS_FOR_A_VERDICT = 3
"""A call begun with less time left would often be cut short, with its outcome unknown."""

_doors: WeakValueDictionary[Hashable, Semaphore] = WeakValueDictionary()
_doors_lock = Lock()


@contextmanager
def admitted(series: Hashable, *, seconds: float) -> Iterator[None]:
    """One caller of a series at a time, in each process."""
    with _doors_lock:
        door = _doors.setdefault(series, Semaphore())
    if not door.acquire(timeout=max(seconds - SECONDS_FOR_A_VERDICT, seconds / 2, 0)):
        message = Message("Earlier vouchers of this series are still waiting for ARCA.")
        raise OutOfTime(SERVICE, message)
    try:
        yield
    finally:
        door.release()
