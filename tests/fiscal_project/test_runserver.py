"""`python manage.py runserver`, as a Django developer starts it."""

import subprocess
import sys
from contextlib import suppress

import psutil
import requests

from fiscal_project.embedded.processes import LOOPBACK, kill_tree, lasting_port
from tests.support import ROOT
from tests.support.processes import wait_for


def test_runserver_serves_reloads_and_shares_its_database(bare_environment, fiscal, tmp_path):
    # Python imports this module unasked, so the reloader watches it.
    watched = tmp_path / "sitecustomize.py"
    watched.touch()
    bare_environment["PYTHONPATH"] += f":{tmp_path}"
    port, log = lasting_port(tmp_path / "port"), tmp_path / "log"

    def get(path):
        assert server.poll() is None, log.read_text()
        with suppress(requests.ConnectionError):
            return requests.get(f"http://{LOOPBACK}:{port}{path}", timeout=120)

    def has_reloaded():
        if first.is_running():
            watched.touch()
        return not first.is_running() and get("/ready")

    command = [sys.executable, ROOT / "manage.py", "runserver", str(port)]
    environment = {**bare_environment, "FISCAL_DEBUG": "1"}
    with (
        log.open("w") as output,
        subprocess.Popen(
            command, env=environment, cwd=tmp_path, stdout=output, stderr=output
        ) as server,
    ):
        try:
            wait_for(lambda: get("/ready"))
            assert "operator.json" in log.read_text()
            assert get("/static/console/console.css").ok
            assert "DEBUG = True" in get("/no-such-page").text
            assert "FAULT" not in fiscal("verify")
            (first,) = (
                p for p in psutil.Process(server.pid).children() if "runserver" in p.cmdline()
            )
            wait_for(has_reloaded)
        finally:
            kill_tree(server.pid)
