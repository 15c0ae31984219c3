"""What all simulated services share: a clock, a disk, a CA and the official schemas."""

import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sandbox.authority import CertificateAuthority
from sandbox.schemas import OfficialSchemas
from sandbox.storage import Table


class World:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder = folder
        self.ca = CertificateAuthority(folder)
        self.clock_offset = timedelta()
        reference = os.environ.get("FISCAL_REFERENCE_DIR")
        self.reference = Path(reference) if reference else None
        """The folder that `FISCAL_REFERENCE_DIR` names, which may be missing or incomplete."""
        self.schemas = OfficialSchemas(self.reference)
        self._tables: dict[str, Table] = {}

    def now(self) -> datetime:
        return datetime.now(UTC) + self.clock_offset

    def table(self, name: str) -> Table:
        if name not in self._tables:
            self._tables[name] = Table(self.folder / f"{name}.jsonl")
        return self._tables[name]

    def reset(self) -> None:
        self.clock_offset = timedelta()
        self.ca.reset()
        for table in self._tables.values():
            table.clear()
