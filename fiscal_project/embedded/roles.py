"""The command line of each kind of server process, on one machine and scaled out alike."""

import sys

_PYTHON = [sys.executable, "-P", "-m"]
_CELERY = [*_PYTHON, "celery", "--quiet", "--app=fiscal_project.celery"]

COMMANDS = {
    "web": [*_PYTHON, "gunicorn", "--config=python:fiscal_project.gunicorn_config"],
    "worker": [*_CELERY, "worker", "--without-gossip", "--without-mingle", "--without-heartbeat"],
    "beat": [*_CELERY, "beat"],
}

ENVIRONMENT = {
    "DJANGO_SETTINGS_MODULE": "fiscal_project.settings",
    # Django's checks would load the whole console into each worker.
    "CELERY_SKIP_CHECKS": "1",
    # glibc otherwise keeps a heap for almost every thread.
    "MALLOC_ARENA_MAX": "2",
}
