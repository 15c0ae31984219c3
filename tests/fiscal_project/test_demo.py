"""The one test that starts the whole stack. It starts it twice on one folder."""

import json
import re
import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil
import psycopg
import requests

from accounts.encryption import decrypt
from fiscal_project.embedded.processes import kill_tree
from tests.support import REFERENCE
from tests.support.command import COMMAND
from tests.support.processes import wait_for

LOCATIONS = {
    *("el_salvador", "el_salvador_firmador", "argentina", "argentina_caea", "verifactu"),
    *("araba", "gipuzkoa", "bizkaia", "italy", "france"),
}


@contextmanager
def demo(folder, environment, *options):
    """Yields the process once it has printed its directions, with what it printed."""
    command = [*COMMAND, "demo", "--port=0", f"--data-dir={folder}", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, env=environment, **pipes) as process:
        try:
            output = ""
            while "Ctrl-C" not in output:
                line = process.stdout.readline()
                assert line, output
                output += line
            yield process, output
        finally:
            if process.poll() is None:
                kill_tree(process.pid)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def get(details, path, key="api_key"):
    headers = {"Authorization": f"Bearer {details[key]}"}
    return requests.get(details["base_url"] + path, headers=headers, timeout=60)


def test_the_demo_from_first_start_to_restart(fiscal, bare_environment, settings, tmp_path):
    folder = tmp_path / "café data"
    if REFERENCE.is_dir():
        bare_environment["FISCAL_REFERENCE_DIR"] = str(REFERENCE)

    with demo(folder, bare_environment) as (process, output):
        assert "tour failed" not in output, output
        assert "1 event and 3 lotes" in output
        assert ("not validating against the official schemas" in output) != REFERENCE.is_dir()
        assert "each of the 251 sales exactly once" in output
        first = json.loads((folder / "demo.json").read_text())
        assert (folder / "demo.json").stat().st_mode & 0o777 == 0o600
        assert first["locations"].keys() >= LOCATIONS
        assert get(first, "/v1/transactions", "other_api_key").json()["data"] == []
        newest = get(first, "/v1/transactions?limit=1").json()["data"][0]["id"]
        assert "already running" in fiscal("serve", "--port=0", "--data-dir", folder, status=1)
        assert "failed" not in fiscal("jobs", "--data-dir", folder)
        check_database_restart(process, first, folder, fiscal)
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        wait_for(lambda: not any(map(is_alive, children)))

    assert "FAULT" not in fiscal("verify", "--data-dir", folder)

    with demo(folder, bare_environment, "--no-tour") as (process, output):
        second = json.loads((folder / "demo.json").read_text())
        assert (second["api_key"], second["locations"]) == (first["api_key"], first["locations"])
        assert get(second, f"/v1/transactions/{newest}").json()["status"] == "fiscalized"
        body = re.search(r"^curl .* -d '(.*)'$", output, re.MULTILINE)[1]
        headers = {"Authorization": f"Bearer {second['api_key']}"}
        url = f"{second['base_url']}/v1/transactions"
        sale = requests.post(url, json=json.loads(body), headers=headers, timeout=60)
        assert sale.status_code == 201
        check_no_secret_is_shown(folder, second, settings)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
        wait_for(lambda: not any(map(is_alive, children)))


def check_database_restart(supervisor, details, folder, fiscal):
    """The supervisor starts PostgreSQL again, and web and worker carry on with it."""
    (postgres,) = [p for p in psutil.Process(supervisor.pid).children() if p.name() == "postgres"]
    postgres.send_signal(signal.SIGQUIT)
    wait_for(lambda: not is_alive(postgres))
    wait_for(lambda: get(details, "/ready").ok)
    assert {get(details, "/v1/locations").status_code for _ in range(10)} == {200}

    def last_run():
        metrics = get(details, "/metrics", "metrics_token").text
        return re.search(r'last_run_timestamp_seconds{name="overdue"} (.*)', metrics)[1]

    before = last_run()
    nudge = "from fiscal_project.celery import enqueue; enqueue('overdue')"
    fiscal("manage", "shell", "--data-dir", folder, "-c", nudge)
    wait_for(lambda: last_run() != before)


def check_no_secret_is_shown(folder, details, settings):
    own = dict(re.findall(r"^(FISCAL_\w+)=(.+)$", (folder / "settings.env").read_text(), re.M))
    settings.FISCAL_ENCRYPTION_KEYS = [own["FISCAL_ENCRYPTION_KEYS"]]
    with psycopg.connect(details["database_url"]) as database:
        stored = database.execute("SELECT secrets FROM accounts_company WHERE secrets <> ''")
        passwords = [word for (row,) in stored for word in json.loads(decrypt(row)).values()]
        tokens = database.execute("SELECT value FROM accounts_storedtoken WHERE value <> ''")
        tokens = [decrypt(row) for (row,) in tokens]
        rows = database.execute(
            "SELECT changes::text FROM accounts_auditentry UNION ALL SELECT"
            " url || error || encode(request || response, 'escape') FROM invoicing_exchange"
        ).fetchall()
    assert passwords
    assert tokens
    secrets = [
        *(*own.values(), *passwords, *tokens, "PRIVATE KEY"),
        *(details["api_key"], details["other_api_key"], details["admin"]["password"]),
        (folder / "postgres" / "password").read_text(),
    ]
    routes = (
        "locations",
        "points-of-sale",
        "certificates",
        "api-keys",
        "audit-logs",
        "transactions",
    )
    replies = [get(details, f"/v1/{route}") for route in routes]
    assert all(reply.ok for reply in replies)
    logs = "".join(path.read_text() for path in folder.glob("*/*.log"))
    assert "POST /v1/transactions 201" in logs
    shown = "".join([logs, *(text for (text,) in rows), *(reply.text for reply in replies)])
    assert [secret for secret in secrets if secret in shown] == []
