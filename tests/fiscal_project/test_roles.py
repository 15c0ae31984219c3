"""The roles of docker-compose.yml as plain processes, on the test database and a real Redis."""

import os
import shutil
from contextlib import ExitStack

import pytest
import requests
from django.conf import settings
from django.utils import timezone
from django_celery_beat.models import IntervalSchedule, PeriodicTask

from accounts.models import JobRun
from fiscal_project.embedded.processes import LOOPBACK, Child, lasting_port, listen
from fiscal_project.schedule import install_schedule
from tests.support.command import COMMAND
from tests.support.processes import wait_for


@pytest.fixture
def start(tmp_path):
    with ExitStack() as cleanup:

        def start_child(name, command, **options):
            child = Child(name, command, log=tmp_path / f"{name}.log", cwd=tmp_path, **options)
            cleanup.callback(child.kill)
            child.start()
            return child

        yield start_child


def test_beat_reaches_a_worker_through_redis_and_web_reports_it(
    db, database_url, start, bare_environment, tmp_path
):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("redis-server is not installed.")
    port = lasting_port(tmp_path / "redis-port")
    redis = start("redis", ["redis-server", "--bind", LOOPBACK, "--port", str(port), "--save", ""])
    install_schedule()
    each_second = IntervalSchedule.objects.create(every=1, period=IntervalSchedule.SECONDS)
    PeriodicTask.objects.filter(name="housekeeping").update(interval=each_second)
    env = {
        **bare_environment,
        "DATABASE_URL": database_url,
        "REDIS_URL": f"redis://{LOOPBACK}:{port}/0",
        "FISCAL_SECRET_KEY": settings.SECRET_KEY,
        "FISCAL_ENCRYPTION_KEYS": settings.FISCAL_ENCRYPTION_KEYS[0],
        "FISCAL_METRICS_TOKEN": "scraper",
        "FISCAL_WEB_PROCESSES": "1",
    }
    with listen(LOOPBACK, 0) as socket:
        url = f"http://{LOOPBACK}:{socket.getsockname()[1]}"
        bound = {**env, "FISCAL_BIND": f"fd://{socket.fileno()}"}
        start("web", [*COMMAND, "web"], env=bound, pass_fds=[socket.fileno()])
    worker = start("worker", [*COMMAND, "worker"], env=env)
    start("beat", [*COMMAND, "beat"], env=env)

    runs = JobRun.objects.filter(name="housekeeping")
    worker.wait_until(runs.exists)
    metrics = requests.get(
        f"{url}/metrics", headers={"Authorization": "Bearer scraper"}, timeout=120
    )
    assert 'fiscal_job_failed{name="housekeeping"} 0' in metrics.text

    redis.kill()
    assert requests.get(f"{url}/ready", timeout=120).ok
    redis.start()
    restarted_at = timezone.now()
    wait_for(runs.filter(started_at__gt=restarted_at).exists)
