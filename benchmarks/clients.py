"""A lean HTTP client, since the load it makes shares the server's cores, and the load itself."""

import itertools
import statistics
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from http.client import HTTPConnection
from typing import Any, Self

import orjson

Json = dict[str, Any]

TIMEOUT_SECONDS = 180


class Client:
    def __init__(self, base_url: str, headers: Mapping[str, str] | None = None) -> None:
        self._connection = HTTPConnection(base_url.removeprefix("http://"), timeout=TIMEOUT_SECONDS)
        self._headers = {"Content-Type": "application/json", **(headers or {})}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def call(
        self, method: str, path: str, body: Json | bytes | None = None, **headers: str
    ) -> tuple[int, bytes]:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        content = orjson.dumps(body) if isinstance(body, dict) else body
        try:
            self._connection.request(method, path, content, {**self._headers, **named})
            reply = self._connection.getresponse()
            return reply.status, reply.read()
        except BaseException:
            self._connection.close()
            raise

    def require(
        self, status: int, method: str, path: str, body: Json | None = None, **headers: str
    ) -> bytes:
        answered, content = self.call(method, path, body, **headers)
        if answered != status:
            raise RuntimeError(f"{method} {path} answered {answered}: {content[:600]!r}")
        return content

    def expect(self, status: int, method: str, path: str, body: Json | None = None) -> Any:
        return orjson.loads(self.require(status, method, path, body))


@dataclass(frozen=True, slots=True)
class Timing:
    latencies: list[float]
    seconds: float

    def __add__(self, other: "Timing") -> "Timing":
        return Timing(self.latencies + other.latencies, self.seconds + other.seconds)

    @property
    def per_second(self) -> float:
        return len(self.latencies) / self.seconds

    @property
    def median_ms(self) -> float:
        return statistics.median(self.latencies) * 1000

    @property
    def p99_ms(self) -> float:
        return statistics.quantiles(self.latencies, n=100, method="inclusive")[98] * 1000


def drive(
    connect: Callable[[], Client], request: Callable[[Client], object], *, tills: int, count: int
) -> Timing:
    """Make `count` requests in all. Each till sends its next as soon as it has an answer."""
    tickets = itertools.count()

    def till(_number: int) -> list[float]:
        latencies = []
        with connect() as client:
            while next(tickets) < count:
                begun = time.perf_counter()
                request(client)
                latencies.append(time.perf_counter() - begun)
        return latencies

    started = time.perf_counter()
    with ThreadPoolExecutor(tills) as pool:
        latencies = [each for own in pool.map(till, range(tills)) for each in own]
    return Timing(latencies, time.perf_counter() - started)
