"""Recording one VERI*FACTU invoice in process, beside the `django-verifactu` package.

That package is installed into a temporary folder, for this comparison only.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from accounts.actors import SYSTEM
from benchmarks.clients import Json
from benchmarks.rig import Rig
from invoicing.api.transactions import sale_from
from invoicing.ledger.sales import sell

REQUIREMENTS = ("django-verifactu==0.2.0", "segno", "httpx", "httpcore")
RECORDS = 300


def compare(rig: Rig) -> Json:
    shop = rig.shops["verifactu"]

    def record() -> float:
        sale = sale_from(shop.sale(to_business=True))
        started = time.perf_counter()
        sell(SYSTEM, sale)
        return (time.perf_counter() - started) * 1000

    ours = statistics.median(record() for _ in range(RECORDS))
    return {"fiscal": ours, "django_verifactu": _time_peer(rig)}


def _time_peer(rig: Rig) -> float | None:
    """None where it cannot be installed."""
    postgres = rig.stack.postgres
    assert postgres is not None
    with TemporaryDirectory() as folder:
        install = ["-m", "pip", "install", "--quiet", "--no-deps", "--target", folder]
        if subprocess.run([sys.executable, *install, *REQUIREMENTS], stdout=sys.stderr).returncode:
            return None
        postgres.execute("CREATE DATABASE peer")
        script = Path(__file__).with_name("peer_register.py")
        timed = subprocess.run(
            [sys.executable, "-P", script, str(RECORDS)],
            env={"PATH": os.defpath, "PYTHONPATH": folder, "DATABASE_URL": postgres.url("peer")},
            stdout=subprocess.PIPE,
            check=True,
        )
    return float(timed.stdout)
