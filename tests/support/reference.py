"""The publishers' files, which they do not let us ship. `docs/schemas.md` lists them."""

import os
import re

import pytest

from tests.support import REFERENCE, ROOT

MANUAL = "docs/schemas.md"
RECORDINGS = (
    "argentina/replies",
    "argentina/requests",
    "argentina/tables",
    "el_salvador/catalogs",
    "el_salvador/samples",
    "italy/examples",
    "ticketbai/lroe-error-codes.tsv",
    "ticketbai/replies",
    "verifactu/errores.properties",
    "verifactu/replies",
)


def listed_checksums():
    """By its path in the folder, the SHA-256 that the manual gives for each schema."""
    lines = re.findall(r"(?m)^([0-9a-f]{64})  (\S+)$", (ROOT / MANUAL).read_text("utf-8"))
    return {path: checksum for checksum, path in lines}


def pytest_configure():
    if REFERENCE.is_dir():
        if missing := [each for each in listed_checksums() if not (REFERENCE / each).is_file()]:
            listing = "".join(f"\n  {each}" for each in missing)
            raise pytest.UsageError(f"{REFERENCE} lacks these schemas. See {MANUAL}.{listing}")
    elif os.environ.get("FISCAL_REFERENCE_DIR"):
        raise pytest.UsageError(f"FISCAL_REFERENCE_DIR names {REFERENCE}, which is not a folder.")


def pytest_terminal_summary(terminalreporter):
    if not REFERENCE.is_dir():
        terminalreporter.section("official schemas", yellow=True)
        terminalreporter.line(
            "This run is not validating against the official schemas:"
            f" FISCAL_REFERENCE_DIR is not set. See {MANUAL}.",
            yellow=True,
        )


def _give_up(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def reference():
    """The folder of official schemas."""
    if not REFERENCE.is_dir():
        _give_up(f"The official schemas are not in {REFERENCE}.")
    return REFERENCE


@pytest.fixture(scope="session")
def recordings():
    """The same folder, if it also has the recorded replies, official examples and code lists."""
    if not all((REFERENCE / each).exists() for each in RECORDINGS):
        _give_up(f"The recorded replies and code lists are not in {REFERENCE}.")
    return REFERENCE
