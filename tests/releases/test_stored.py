"""What users stored with a release opens whole in this one, and what was on its way arrives."""

import json
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest
from lxml import etree

FOLDER = Path(__file__).parent
SAMPLES = sorted(each.stem for each in FOLDER.glob("*.zip"))
FIRST_REGIMES = {"argentina", "el_salvador", "france", "italy", "ticketbai", "verifactu"}


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_stored_database_migrates_and_finishes_its_work(
    fiscal, bare_environment, tmp_path, sample
):
    inventory, report = FOLDER / f"{sample}.json", tmp_path / "report.json"
    fiscal("restore", backup_of(sample, tmp_path))

    upgrade = [sys.executable, "-m", "tests.releases.upgrade", ".fiscal", inventory, report]
    subprocess.run(upgrade, env=bare_environment, cwd=tmp_path, check=True, timeout=600)

    found = json.loads(report.read_text())
    assert_opened_whole(found["inventory"], json.loads(inventory.read_text()))
    assert_was_on_its_way(found, is_interrupted=sample.endswith(".interrupted"))
    # Nothing is stuck or rejected, and the authorities and e-conomic hold each document once.
    assert found["faults"] == []
    for before, after in found["records"]:
        assert_arrived_unchanged(before, after)
    assert "FAULT" not in fiscal("verify")


def backup_of(sample, folder):
    """An interrupted sample holds only what differs from its release's first one."""
    files = {}
    for name in (sample.removesuffix(".interrupted"), sample):
        with ZipFile(FOLDER / f"{name}.zip") as stored:
            files |= {each: stored.read(each) for each in stored.namelist()}
    with ZipFile(folder / "backup.zip", "w") as backup:
        for name, content in files.items():
            backup.writestr(name, content)
    return folder / "backup.zip"


def assert_opened_whole(found, stored):
    assert found["invoices"] == stored["invoices"]
    assert found["secrets"] == stored["secrets"]
    assert [name for name, count in stored["rows"].items() if found["rows"][name] < count] == []
    assert set(stored.get("country_fields", ())) - set(found["country_fields"]) == set()


def assert_was_on_its_way(found, *, is_interrupted):
    """In the first sample nothing had arrived. In the other it had, but no answer was stored."""
    waiting = [before for before, _ in found["records"]]
    regimes = {each["regime"] for each in waiting if bool(each["at_authority"]) == is_interrupted}
    assert regimes >= FIRST_REGIMES
    assert is_interrupted in found["uploads_had_arrived"]
    states = {"pending", "held", "submitted"} if is_interrupted else {"pending", "held"}
    assert {each["state"] for each in waiting} >= states


def assert_arrived_unchanged(before, after):
    assert after["state"] in ("accepted", "cancelled")
    # One that still had to be numbered or signed has no bytes to keep.
    assert before["content"] in (None, after["content"])
    [received] = after["at_authority"]
    if after["annuls"]:
        return  # It shows there as the original's state, which the faults cover.
    if after["regime"] == "verifactu":
        # The record travels inside an envelope, and takes on that one's namespaces.
        assert canonical(received) == canonical(after["content"])
    else:
        assert received == after["content"]


def canonical(xml):
    return etree.tostring(etree.fromstring(xml), method="c14n", exclusive=True)
