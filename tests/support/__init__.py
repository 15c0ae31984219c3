"""Fixtures and helpers that tests share."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = Path(
    os.environ.get("FISCAL_REFERENCE_DIR") or ROOT.parent / "shared/reference"
).resolve()
