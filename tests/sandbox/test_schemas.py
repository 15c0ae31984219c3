"""The folder of official schemas: its checksums, and what is said when it is not all there."""

import hashlib
import os

import pytest
import requests

from adapters.italy.regime import Italy
from adapters.wire import Wire
from fiscal_project.embedded.sandbox import SandboxProcess
from sandbox.schemas import OfficialSchemas
from tests.adapters.italy.examples import SAMPLE, document, issue
from tests.support import ROOT
from tests.support.reference import listed_checksums, pytest_configure
from tests.support.sandbox import Sandbox, make_site
from tests.support.sdi import collect

NOT_VALIDATING = "not validating against the official schemas"
KNOWS_NO_ELEMENT = '<schema xmlns="http://www.w3.org/2001/XMLSchema"/>'


@pytest.fixture
def folder(tmp_path):
    """Has every file that the manual lists, as a schema that refuses everything."""
    for name in listed_checksums():
        path = tmp_path / "reference" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(KNOWS_NO_ELEMENT)
    return tmp_path / "reference"


def test_the_manual_gives_each_schemas_checksum(reference):
    listed = listed_checksums()

    found = {name: hashlib.sha256((reference / name).read_bytes()).hexdigest() for name in listed}

    assert found == listed
    assert "not validating" not in OfficialSchemas(reference).notice


def test_the_manual_lists_all_that_the_sandbox_needs(folder):
    notice = OfficialSchemas(folder).notice

    assert notice == f"The sandbox validates against the official schemas in {folder}."


def test_the_sandbox_tells_an_unset_folder_from_a_missing_one(tmp_path):
    unset, missing = OfficialSchemas(None), OfficialSchemas(tmp_path / "typo")

    assert f"{NOT_VALIDATING}: FISCAL_REFERENCE_DIR is not set" in unset.notice
    assert f"{NOT_VALIDATING}: FISCAL_REFERENCE_DIR names {tmp_path}/typo" in missing.notice
    assert unset.complete == missing.complete == []


def test_a_sandbox_says_what_its_folder_lacks_and_uses_the_rest(folder, tmp_path):
    (folder / "verifactu/xsd/SuministroLR.xsd").unlink()
    env = {**os.environ, "PYTHONPATH": str(ROOT), "FISCAL_REFERENCE_DIR": str(folder)}
    process = SandboxProcess(tmp_path / "data", log=tmp_path / "log", env=env)
    process.child.start()
    try:
        sandbox = Sandbox(process.read_addresses())
        told = requests.get(f"{sandbox.url}/_control", timeout=120).json()["official_schemas"]
        italy = Italy(make_site(sandbox, Italy, SAMPLE.issuer))
        italy.send([issue(italy, document())], Wire())
        [notification] = collect(sandbox)
    finally:
        process.child.kill()

    lacks = f"{NOT_VALIDATING} of verifactu: {folder} lacks verifactu/xsd/SuministroLR.xsd."
    assert lacks in told["notice"]
    assert told["notice"] in (tmp_path / "log").read_text()
    assert "italy" in told["validating"]
    assert "verifactu" not in told["validating"]
    assert "No matching global declaration" in notification["file"]


def test_the_tests_do_not_start_with_an_incomplete_or_missing_folder(folder, monkeypatch):
    (folder / "italy/xsd/MessaggiTypes_v1.1.xsd").unlink()

    for named, message in [
        (folder, r"lacks these schemas.*\n  italy/xsd/MessaggiTypes_v1.1.xsd$"),
        (folder / "typo", "typo, which is not a folder"),
    ]:
        monkeypatch.setenv("FISCAL_REFERENCE_DIR", str(named))
        monkeypatch.setattr("tests.support.reference.REFERENCE", named)
        with pytest.raises(pytest.UsageError, match=message):
            pytest_configure()
