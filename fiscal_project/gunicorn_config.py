"""gunicorn's settings."""

import gc
import logging
import os
import signal
import sys
from typing import Any

from fiscal_project.embedded.processes import end_with_parent

REQUESTS_BETWEEN_HANDOVERS = 16

wsgi_app = "fiscal_project.wsgi:application"
bind = os.environ.get("FISCAL_BIND", "127.0.0.1:8000")
workers = int(os.environ.get("FISCAL_WEB_PROCESSES") or min(os.cpu_count() or 1, 4))
worker_class = "gthread"
# A sale holds its thread while a hanging authority uses up its time budget. Threads, and their
# database connections, are made only when all the others are busy.
threads = int(os.environ.get("FISCAL_WEB_THREADS") or 48)
preload_app = True
loglevel = "warning"
keepalive = 75
timeout = 120
graceful_timeout = 30
control_socket_disable = True


def when_ready(server: object) -> None:
    """Load the views before forking, so that processes share them and none starts cold."""
    from django.urls import resolve

    resolve("/ready")
    # What is loaded by now lives for good. Collecting it would cost time and unshare its pages.
    gc.freeze()
    # A thread that holds a company's counter must not wait 5 ms for its turn after each query.
    sys.setswitchinterval(0.0005)
    # From here on, gunicorn's own messages join the JSON log.
    own_log = logging.getLogger("gunicorn.error")
    own_log.handlers.clear()
    own_log.propagate = True


def post_fork(server: object, worker: object) -> None:
    end_with_parent(signal.SIGKILL)


def pre_request(worker: Any, request: Any) -> None:
    """Kept-alive connections can all land on one process. Closing one lets an idler one have it."""
    if worker.nr_conns > 1 and worker.nr % REQUESTS_BETWEEN_HANDOVERS == 0:
        request.force_close()
