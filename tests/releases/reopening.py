"""Works on a restored data folder as if it were a few minutes after its backup."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch
from uuid import UUID

import time_machine

from benchmarks.rig import Rig
from fiscal_project.embedded.folder import read_json
from fiscal_project.embedded.processes import Child
from fiscal_project.embedded.session import attached
from fiscal_project.embedded.stack import CODE
from fiscal_project.schedule import DELIVERY_JOBS
from tests.support.sandbox import Sandbox

DOWNTIME = timedelta(minutes=10)
JOBS = (*DELIVERY_JOBS, "economics")
ROUNDS = 20


class Reopened:
    def __init__(self, folder, sandbox, clock):
        self.sandbox, self._clock = sandbox, clock
        self.rig = Rig(SimpleNamespace(environment=os.environ), read_json(folder.samples_file))

    def run(self, *jobs):
        from fiscal_project.jobs import run_job

        for job in jobs:
            assert run_job(job, force=True) == ""

    def settle(self):
        """Run the jobs, and let time pass, until no record, outage or upload is left open."""
        from contingency.models import ContingencyPeriod
        from economics_sync.models import EconomicsUpload
        from invoicing.models import FiscalRecord
        from tests.support.sdi import deliver_notifications

        duties = (
            FiscalRecord.objects.filter(state__in=FiscalRecord.UNSETTLED),
            ContingencyPeriod.objects.exclude(status="completed"),
            EconomicsUpload.objects.exclude(status="SUCCESS"),
        )
        for _ in range(ROUNDS):
            if not any(each.exists() for each in duties):
                break
            self.run(*JOBS)
            deliver_notifications(self.sandbox)
            self._clock.shift(timedelta(minutes=5))
            self.sandbox.control("PUT", "clock", {"now": datetime.now(UTC).isoformat()})
        return [
            f"{row._meta.verbose_name} {row} is stuck." for each in duties for row in each.all()
        ]


@contextmanager
def reopened(folder, inventory):
    """Django on the folder's database, migrated, and the sandbox with what it remembers."""
    # An id starts with the millisecond in which it was made.
    last_sale = max(UUID(each).int >> 80 for each in inventory["invoices"]) / 1000
    now = last_sale + DOWNTIME.total_seconds()
    script = Path(__file__).with_name("sandbox_at.py")
    child = Child(
        "sandbox",
        [sys.executable, "-P", script, str(now), "--data-dir", folder.sandbox],
        log=folder.logs / "sandbox.log",
        env={**os.environ, "PYTHONPATH": str(CODE)},
        stdout=subprocess.PIPE,
    )
    with patch.dict(os.environ), ExitStack() as cleanup:
        child.start()
        cleanup.callback(child.kill)
        if not (line := child.process.stdout.readline()):
            raise child.failure()
        addresses = json.loads(line)
        os.environ.update({f"FISCAL_{name}": value for name, value in addresses.items()})
        os.environ["FISCAL_ALLOWED_HOSTS"] = "testserver,localhost"
        clock = cleanup.enter_context(time_machine.travel(now))
        cleanup.enter_context(attached(folder))
        from accounts.background import dispatcher

        dispatcher.add = lambda job, after: None
        yield Reopened(folder, Sandbox(addresses), clock)
