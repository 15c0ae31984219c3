"""The `fiscal` command as a real process, short of starting the whole stack."""

import pytest
from django.conf import settings

from fiscal_project.commands.upkeep import report
from fiscal_project.embedded.processes import LOOPBACK, listen
from tests.support.accounts import CompanyFactory


def test_a_taken_port_is_named(fiscal):
    with listen(LOOPBACK, 0) as taken:
        port = taken.getsockname()[1]
        output = fiscal("demo", "--port", port, status=1)
    assert f"port {port} of 127.0.0.1: it is already in use" in output
    assert "Traceback" not in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["jobs", "lotto"], "No job is called lotto. The jobs are: deliveries"),
        (["verify", "--data-dir", "mistyped"], "mistyped holds no database"),
        (["restore", "missing.zip"], "missing.zip cannot be unpacked"),
        (["restore", __file__], "is not a backup"),
        (["serve", "--data-dir", __file__], "cannot be the data folder"),
    ],
)
def test_a_mistake_gets_a_sentence(fiscal, arguments, message):
    output = fiscal(*arguments, status=1)
    assert message in output
    assert "Traceback" not in output


def test_verify_prints_each_fault(capsys):
    assert report("Chains", [])
    assert not report("Balances", iter(["A is 1 short.", "B is 2 over."]))
    lines = ["Chains: ok", "FAULT  A is 1 short.", "FAULT  B is 2 over.", "Balances: 2 wrong"]
    assert capsys.readouterr().out.splitlines() == lines


def test_a_backup_restores_data_keys_files_and_protection(db, database_url, fiscal, tmp_path):
    CompanyFactory(secrets={"password": "only the old key opens this"})
    old, new = tmp_path / "old", tmp_path / "a new folder" / ("long " * 30).strip()
    (old / "files").mkdir(parents=True)
    (old / "files" / "invoice.pdf").write_bytes(b"%PDF")
    keys = f"FISCAL_ENCRYPTION_KEYS={settings.FISCAL_ENCRYPTION_KEYS[0]}\nFISCAL_SECRET_KEY=old\n"
    (old / "settings.env").write_text(keys)

    fiscal("backup", "all.zip", "--data-dir", old, DATABASE_URL=database_url)
    assert (tmp_path / "all.zip").stat().st_mode & 0o777 == 0o600
    fiscal("restore", "all.zip", "--data-dir", new)

    script = (
        "from accounts.models import Company; print(Company.objects.get().secrets);"
        "from django.db import connection;"
        "connection.cursor().execute('TRUNCATE accounts_auditentry')"
    )
    output = fiscal("manage", "shell", "--data-dir", new, "-c", script, status=1)
    assert "only the old key opens this" in output
    assert "Cannot truncate" in output
    assert (new / "files" / "invoice.pdf").read_bytes() == b"%PDF"
    assert not (new / "postgres" / "data" / "postmaster.pid").exists()

    (new / "settings.env").write_text("FISCAL_SECRET_KEY=newer\n")
    assert "not empty" in fiscal("restore", "all.zip", "--data-dir", new, status=1)
    assert "newer" in (new / "settings.env").read_text()
