import json
import threading

import pytest
from django.core.management import call_command
from django_celery_beat.models import PeriodicTask

from accounts.background import in_parallel
from accounts.models import JobRun
from fiscal_project.jobs import Gate, run_job
from fiscal_project.schedule import JOBS, TASK, Job

script = []


def scripted(*, force):
    script.pop(0)(force)


@pytest.fixture
def run_as_job(db, monkeypatch):
    monkeypatch.setitem(JOBS, "example", Job("example", 1, f"{__name__}:scripted"))

    def run(action, **options):
        script.append(action)
        return run_job("example", **options)

    return run


def test_a_failure_is_recorded_beside_the_last_success(run_as_job):
    forced = []
    assert run_as_job(forced.append, force=True) == ""
    assert forced == [True]
    succeeded_at = JobRun.objects.get().succeeded_at

    assert run_as_job(lambda force: 1 / 0) == "ZeroDivisionError: division by zero"
    run = JobRun.objects.get()
    assert run.error.startswith("ZeroDivisionError")
    assert run.finished_at > run.succeeded_at == succeeded_at

    run_as_job(forced.append)
    assert JobRun.objects.get().error == ""


def test_one_tenants_failure_shows_as_the_jobs(run_as_job):
    error = run_as_job(lambda force: in_parallel(lambda number: 1 / number, [1, 0, 2]))
    assert error.startswith("ZeroDivisionError")


def test_migrating_installs_the_schedule_and_keeps_edits(db):
    call_command("migrate", verbosity=0)
    rows = {row.name: row for row in PeriodicTask.objects.filter(task=TASK)}
    assert {name: json.loads(row.args) for name, row in rows.items()} == {n: [n] for n in JOBS}
    minutes = [rows[name].interval.every for name in ("contingency", "lotes", "economics")]
    assert minutes == [10, 5, 1]

    PeriodicTask.objects.filter(name="lotes").update(enabled=False)
    call_command("migrate", verbosity=0)
    assert not PeriodicTask.objects.get(name="lotes").enabled


def test_calls_at_a_full_gate_become_one_more_run():
    gate, runs = Gate(1), []
    entered, released = threading.Event(), threading.Event()

    def slow():
        runs.append("slow")
        entered.set()
        released.wait(60)

    first = threading.Thread(target=gate.run, args=["deliveries", slow])
    first.start()
    assert entered.wait(60)
    for _ in range(50):
        gate.run("deliveries", slow)
    gate.run("lotes", lambda: runs.append("other"))
    released.set()
    first.join()
    assert runs == ["slow", "other", "slow"]
