"""The sandbox as a child process."""

import json
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from fiscal_project.embedded.processes import Child, lasting_port
from fiscal_project.regimes import DECLARATIONS


class SandboxProcess:
    def __init__(
        self, folder: Path, *, log: Path, env: Mapping[str, str], first_port: int = 0
    ) -> None:
        command: list[str | Path] = [sys.executable, "-P", "-m", "sandbox", "--data-dir", folder]
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        command.append(f"--port={lasting_port(folder / 'port', first_port)}")
        command.append(f"--tls-port={lasting_port(folder / 'tls-port')}")
        command += [f"--load={each.simulator.package}" for each in DECLARATIONS.values()]
        self.child = Child("sandbox", command, log=log, env=env, stdout=subprocess.PIPE)

    def read_addresses(self) -> dict[str, str]:
        """Wait until the started child serves. Returns the operator settings that lead to it."""
        process = self.child.process
        line = process.stdout.readline() if process and process.stdout else b""
        if not line:
            raise self.child.failure()
        addresses: dict[str, str] = json.loads(line)
        return addresses
