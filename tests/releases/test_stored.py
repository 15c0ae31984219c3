"""What users stored with a release opens, whole, in this one."""

import json
from pathlib import Path

import pytest

BACKUPS = sorted(Path(__file__).parent.glob("*.zip"))
INVENTORY = "import json; from tests.releases.inventory import take; print('=', json.dumps(take()))"


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_a_stored_database_migrates_and_verifies(fiscal, backup):
    stored = json.loads(backup.with_suffix(".json").read_text())

    fiscal("restore", backup)
    output = fiscal("manage", "shell", "--no-imports", "-c", INVENTORY)

    found = json.loads(output.partition("= ")[2].splitlines()[0])
    assert found["invoices"] == stored["invoices"]
    assert found["secrets"] == stored["secrets"]
    assert [name for name, count in stored["rows"].items() if found["rows"][name] < count] == []
    assert "FAULT" not in fiscal("verify")
