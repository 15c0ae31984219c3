"""Pushes notifications to the sender's endpoint, which must be on this machine."""

import time
from collections.abc import Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

FIRST_WAIT, LONGEST_WAIT = 0.25, 5
LOOPBACK = ("127.0.0.1", "::1", "localhost")


class Courier:
    def __init__(self, url: str) -> None:
        self._address = urlsplit(url)
        if self._address.scheme != "http" or self._address.hostname not in LOOPBACK:
            raise ValueError("The receiver must be a plain HTTP address on loopback.")
        self._waits: dict[str, tuple[float, float]] = {}
        """By message: its last wait and when that ends."""

    def is_due(self, key: str) -> bool:
        return self._waits.get(key, (0, 0))[1] <= time.monotonic()

    def deliver(self, key: str, headers: Mapping[str, str], body: bytes) -> bool:
        """Whether the receiver took it. The real SdI gives up after a few tries; this does not."""
        if self._post(headers, body):
            self._waits.pop(key, None)
            return True
        wait = min(self._waits.get(key, (0, 0))[0] * 2 or FIRST_WAIT, LONGEST_WAIT)
        self._waits[key] = wait, time.monotonic() + wait
        return False

    def _post(self, headers: Mapping[str, str], body: bytes) -> bool:
        try:
            with closing(HTTPConnection(self._address.netloc, timeout=20)) as connection:
                connection.request("POST", self._address.path, body, dict(headers))
                return connection.getresponse().status == 200
        except (OSError, HTTPException):
            return False
