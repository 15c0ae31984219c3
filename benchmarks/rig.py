"""A private stack with the demo's sample data, in a folder that is thrown away."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from adapters.profile import Sample
from adapters.registry import REGIMES, regime_class
from benchmarks.clients import Client, Json
from fiscal_project.embedded.folder import DataFolder
from fiscal_project.embedded.processes import StartupError
from fiscal_project.embedded.session import serving
from fiscal_project.embedded.stack import Layout, Stack
from fiscal_project.regimes import DECLARATIONS
from fiscal_project.regimes.parts import Load

SERVICES = {regime: declared.simulator.service for regime, declared in DECLARATIONS.items()}
"""The sandbox's name for each regime's authority."""
_SETTINGS = {
    "DJANGO_SETTINGS_MODULE": "benchmarks.site.settings",
    "FISCAL_RATE_LIMIT_TEST": "100000000",
    # Nobody is here to press "Retry now" on an upload that has used up its automatic retries.
    "FISCAL_ECONOMIC_MAX_ATTEMPTS": "1000",
}


@dataclass(frozen=True, slots=True)
class Shop:
    name: str
    regime: str
    sample: Sample
    ids: Json

    @property
    def service(self) -> str:
        return SERVICES[self.regime]

    @property
    def load(self) -> Load:
        return DECLARATIONS[self.regime].load

    def sale(self, *, to_business: bool = False, first_price: str = "2.50") -> Json:
        """Three lines. Only a sale to a business reaches an authority in every country."""
        rate = str(self.sample.standard_rate)
        basket = (("Espresso", 2, first_price), ("Croissant", 1, "3.10"), ("Zumo", 1, "4.25"))
        buyer = {"client_id": self.ids["client_id"], "customer": None} if to_business else {}
        return {
            "location_id": self.ids["id"],
            "timestamp": datetime.now(UTC).isoformat(),
            "payment_method": "card",
            "items": [
                {"description": name, "quantity": quantity, "unit_price": price, "tax_rate": rate}
                for name, quantity, price in basket
            ],
            **self.sample.sale_fields,
            **buyer,
        }


class Rig:
    def __init__(self, stack: Stack, made: Json) -> None:
        self.stack = stack
        self.made = made
        self.shops = {
            name: Shop(name, regime, sample, made["locations"][name])
            for regime in REGIMES
            for name, sample in regime_class(regime).profile.samples.items()
        }

    def client(self) -> Client:
        return Client(self.stack.local_url, {"Authorization": f"Bearer {self.made['api_key']}"})

    def control(self, method: str, path: str, body: Json | None = None) -> Any:
        with Client(self.stack.environment["FISCAL_SANDBOX_URL"]) as sandbox:
            return sandbox.expect(200, method, f"/_control/{path}", body)

    def set_mode(self, service: str, mode: str, count: int | None = None) -> None:
        self.control("PUT", service, {"mode": mode, "count": count})

    @contextmanager
    def cost_to_web(self) -> Iterator[Json]:
        """Afterwards holds the seconds taken, and the most memory that a web process held."""
        folders = [Path(f"/proc/{each.pid}") for each in self.stack.web_processes()]
        for folder in folders:
            (folder / "clear_refs").write_text("5")  # Resets the peak.
        cost: Json = {}
        started = time.perf_counter()
        yield cost
        cost["seconds"] = time.perf_counter() - started
        cost["peak_mb"] = max(peak_megabytes((each / "status").read_text()) for each in folders)


def peak_megabytes(process_status: str) -> float:
    return int(process_status.partition("VmHWM:")[2].split()[0]) / 1024


@contextmanager
def rig(layout: Layout, data_dir: Path | None) -> Iterator[Rig]:
    """`data_dir` keeps the data and the logs for a look afterwards."""
    if data_dir and data_dir.exists() and any(data_dir.iterdir()):
        raise StartupError(f"{data_dir} is not empty. This command needs a folder of its own.")
    # Nothing that the operator has set up for real use may be written to, or killed.
    for name in [*os.environ]:
        if name.startswith("FISCAL_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]
    layout = replace(
        layout, restart_children=False, environment={**_SETTINGS, **layout.environment}
    )
    with (
        TemporaryDirectory(prefix="fiscal-") as scratch,
        serving(DataFolder(data_dir or Path(scratch)), layout) as stack,
    ):
        from fiscal_project.demo.samples import seed

        yield Rig(stack, seed(stack.folder))


def wait_until(is_done: Callable[[], object], *, seconds: float, pause: float = 0.2) -> bool:
    deadline = time.monotonic() + seconds
    while not is_done():
        if time.monotonic() > deadline:
            return False
        time.sleep(pause)
    return True
