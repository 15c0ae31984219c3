"""The Celery app. Its one task runs a job by name, and the jobs find their work in rows."""

import logging
import os
from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.db import close_old_connections, connection

from fiscal_project.schedule import TASK

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fiscal_project.settings")

POLL_SECONDS = 0.25


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        options = {"socket_timeout": 10, "socket_connect_timeout": 10}
        return {"broker_url": settings.REDIS_URL, "broker_transport_options": options}
    return {
        "broker_url": f"sqla+postgresql+psycopg://{settings.DATABASE_URL.partition('://')[2]}",
        "broker_transport_options": {"pool_pre_ping": True},
    }


app = Celery("fiscal")
app.add_defaults(_broker)
app.conf.update(
    beat_scheduler="django_celery_beat.schedulers:DatabaseScheduler",
    beat_sync_every=1,
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_ignore_result=True,
    worker_cancel_long_running_tasks_on_connection_loss=True,
    worker_concurrency=32,
    worker_enable_remote_control=False,
    worker_pool="threads",
    worker_prefetch_multiplier=0,
)


def enqueue(job: str, *, force: bool = False) -> None:
    # A connection of its own: a pooled one would stay broken after the broker restarts.
    with app.connection_for_write() as broker:
        app.send_task(TASK, [job], {"force": force}, connection=broker, retry=False, declare=[])


@app.task(name=TASK)
def run(job: str, force: bool = False) -> None:
    from fiscal_project import jobs

    close_old_connections()
    jobs.run_coalesced(job, force=force)
    if not settings.REDIS_URL:
        _drop_delivered_messages()


def _drop_delivered_messages() -> None:
    """The database transport only hides a message that it has delivered."""
    with connection.cursor() as cursor:
        cursor.execute(
            "DELETE FROM kombu_message WHERE id IN"
            " (SELECT id FROM kombu_message WHERE NOT visible FOR UPDATE SKIP LOCKED)"
        )


@signals.worker_init.connect
def _poll_briskly(**_: object) -> None:
    # The database transport hands its options to SQLAlchemy, which refuses this one.
    if not settings.REDIS_URL:
        from kombu.transport.sqlalchemy import Transport

        Transport.polling_interval = POLL_SECONDS


@signals.setup_logging.connect
def _keep_django_logging(**_: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""
    logging.captureWarnings(True)
