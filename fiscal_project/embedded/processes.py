"""Child processes that never outlive their parent."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

LOOPBACK = "127.0.0.1"
START_SECONDS = 180
STOP_SECONDS = 10
PR_SET_PDEATHSIG = 1

_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
# Linux signals a child when the *thread* that started it ends, so one lasting thread starts all.
_launcher = ThreadPoolExecutor(1, thread_name_prefix="launcher")


class StartupError(Exception):
    """Something the person at the terminal can mend. The message says how."""


class Child:
    """A command in a process group of its own, with its output appended to a log file."""

    def __init__(
        self,
        name: str,
        command: Sequence[str | Path],
        *,
        log: Path,
        env: Mapping[str, str] | None = None,
        stop_signal: int = signal.SIGTERM,
        orphan_signal: int = signal.SIGKILL,
        **popen_options: Any,
    ) -> None:
        self.name = name
        self.log = log
        self._command = command
        self._stop_signal = stop_signal
        self._orphan_signal = orphan_signal
        self._options = {"env": env, **popen_options}
        self.process: subprocess.Popen[bytes] | None = None

    @property
    def running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def start(self) -> None:
        self.kill()
        self.log.touch(mode=0o600)
        with self.log.open("ab") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, **self._options}
            self.process = _launcher.submit(self._open, options).result()

    def _open(self, options: dict[str, Any]) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            self._command,
            start_new_session=True,
            preexec_fn=lambda: end_with_parent(self._orphan_signal),
            **options,
        )

    def wait_until(self, is_ready: Callable[[], object]) -> None:
        deadline = time.monotonic() + START_SECONDS
        while not is_ready():
            if not self.running or time.monotonic() > deadline:
                raise self.failure()
            time.sleep(0.05)

    def failure(self) -> StartupError:
        ending = self.log.read_bytes()[-2000:].decode(errors="replace")
        return StartupError(f"{self.name} did not start. The end of {self.log}:\n{ending}")

    def ask_to_stop(self) -> None:
        if self.process:
            self.process.send_signal(self._stop_signal)

    def stop(self, seconds: float = STOP_SECONDS) -> None:
        self.ask_to_stop()
        self.finish(seconds)

    def finish(self, seconds: float = STOP_SECONDS) -> None:
        """Wait for a child that was asked to stop, and kill it if it takes too long."""
        if self.process:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(seconds)
        self.kill()

    def kill(self) -> None:
        """SIGKILL for the process and all that it started."""
        if self.process is None:
            return
        if self.running:
            kill_tree(self.process.pid)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        if self.process.stdout:
            self.process.stdout.close()
        self.process = None


def end_with_parent(signal_number: int) -> None:
    """Have Linux send this process a signal when its parent ends, even by SIGKILL."""
    if _prctl:
        _prctl(PR_SET_PDEATHSIG, int(signal_number))


def kill_tree(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    return socket.create_server((host, port), family=family, backlog=2048)


def lasting_port(note: Path, first_choice: int = 0) -> int:
    """Last time's loopback port if it is free, so that saved addresses keep working."""
    last = note.read_text() if note.exists() else ""
    try:
        probe = listen(LOOPBACK, int(last or first_choice))
    except OSError:
        probe = listen(LOOPBACK, 0)
    with probe:
        port: int = probe.getsockname()[1]
    note.write_text(str(port))
    return port
