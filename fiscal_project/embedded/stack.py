"""The database, the sandbox, the web server, workers and beat, as children of this process."""

import logging
import os
import shutil
import signal
import socket
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from errno import EADDRINUSE
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any, Self

import psutil

from fiscal_project.embedded import roles
from fiscal_project.embedded.folder import DataFolder, write_json
from fiscal_project.embedded.postgres import Postgres
from fiscal_project.embedded.processes import LOOPBACK, Child, StartupError, listen
from fiscal_project.embedded.sandbox import SandboxProcess
from fiscal_project.regimes import DECLARATIONS

CODE = Path(__file__).resolve().parents[2]
DATABASE = "fiscal"
DEFAULT_PORT = 8000
WATCH_SECONDS = 1
DRAIN_SECONDS = 8
LARGEST_LOG_BYTES = 50_000_000

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    host: str = LOOPBACK
    port: int = 0
    """0 takes any free port."""
    web_processes: int | None = None
    workers: int = 1
    beat: bool = True
    restart_children: bool = True
    environment: Mapping[str, str] = field(default_factory=dict)
    """Laid over the folder's settings, as for `REDIS_URL`. An empty value unsets one."""


class Stack:
    """Entering claims the folder; leaving stops whatever was started.

    `children` holds `postgres`, `sandbox`, `web`, `worker-1`… and `beat`. Each can be killed,
    stopped and started again on its own, and keeps its address.
    """

    def __init__(self, folder: DataFolder, layout: Layout | None = None) -> None:
        self.folder = folder
        self.layout = layout or Layout()
        self.children: dict[str, Child] = {}
        self.postgres: Postgres | None = None
        self.local_url = ""
        self._addresses: dict[str, str] = {}
        self._socket: socket.socket | None = None
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="watcher", daemon=True)
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        self._cleanup.enter_context(self.folder.claim())
        self._cleanup.callback(self._stop_children)
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def environment(self) -> dict[str, str]:
        merged = {**self.folder.environment(), **roles.ENVIRONMENT, **self.layout.environment}
        if (CODE / "manage.py").exists():
            merged["PYTHONPATH"] = python_path()
        return {name: value for name, value in {**merged, **self._addresses}.items() if value}

    def open_port(self) -> None:
        """Done first, so that a taken port is reported at once."""
        host, port = self.layout.host, self.layout.port
        try:
            self._socket = self._cleanup.enter_context(listen(host, port))
        except (OSError, OverflowError) as error:
            reason = "it is already in use" if getattr(error, "errno", 0) == EADDRINUSE else error
            message = f"Cannot listen on port {port} of {host}: {reason}. Give another --port."
            raise StartupError(message) from error
        reachable = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
        name = f"[{reachable}]" if ":" in reachable else reachable
        self.local_url = f"http://{name}:{self._socket.getsockname()[1]}"
        self._addresses["FISCAL_BASE_URL"] = self.environment.get("FISCAL_BASE_URL", self.local_url)
        for regime, declared in DECLARATIONS.items():
            if declared.simulator.pushes_verdicts:
                setting = f"FISCAL_{declared.simulator.service.upper()}_SANDBOX_RECEIVER"
                self._addresses[setting] = f"{self.local_url}/inbound/{regime}/sandbox"

    def start_database(self) -> None:
        """The embedded one, unless `DATABASE_URL` names another."""
        if "DATABASE_URL" not in self.environment:
            self.postgres = Postgres(self.folder.postgres)
            self.children["postgres"] = self.postgres.child
            self.postgres.start()
            if DATABASE not in self.postgres.databases():
                self.postgres.execute("CREATE DATABASE {}", DATABASE)
            self._addresses["DATABASE_URL"] = self.postgres.url(DATABASE)
        self._addresses["DATABASE_URL"] = self.environment["DATABASE_URL"]

    def start_sandbox(self) -> None:
        sandbox = SandboxProcess(
            self.folder.sandbox,
            log=self.folder.logs / "sandbox.log",
            env=self.environment,
            first_port=DEFAULT_PORT + 1 if self.layout.port == DEFAULT_PORT else 0,
        )
        self.children["sandbox"] = sandbox.child
        sandbox.child.start()
        for name, address in sandbox.read_addresses().items():
            self._addresses[f"FISCAL_{name}"] = address

    def start_servers(self) -> None:
        """Needs an open port and a migrated database. Returns once the web server answers."""
        assert self._socket is not None
        options = [f"--bind=fd://{self._socket.fileno()}"]
        if self.layout.web_processes:
            options.append(f"--workers={self.layout.web_processes}")
        web = self._start("web", "web", *options, pass_fds=[self._socket.fileno()])
        for number in range(1, self.layout.workers + 1):
            self._start(f"worker-{number}", "worker", f"--hostname=worker-{number}@%h")
        if self.layout.beat:
            # Beat saves its state at every step, and would sleep for seconds on a gentler signal.
            self._start("beat", "beat", stop_signal=signal.SIGKILL)
        web.wait_until(self._answers)
        self.share_addresses()
        if self.layout.restart_children:
            self._watcher.start()

    def share_addresses(self) -> None:
        """Let other commands on this folder use the services that run."""
        shared = {name: self.environment.get(name, "") for name in ("REDIS_URL", *self._addresses)}
        write_json(self.folder.running_file, shared)

    def web_processes(self) -> list[psutil.Process]:
        """The processes that serve requests. gunicorn replaces one that dies."""
        master = self.children["web"].process
        return psutil.Process(master.pid).children() if master else []

    def _start(self, name: str, role: str, *options: str, **popen_options: Any) -> Child:
        command = [*roles.COMMANDS[role], *options]
        log = self.folder.logs / f"{name}.log"
        self.children[name] = Child(name, command, log=log, env=self.environment, **popen_options)
        self.children[name].start()
        return self.children[name]

    def _answers(self) -> bool:
        connection = HTTPConnection(self.local_url.removeprefix("http://"), timeout=2)
        try:
            connection.request("GET", "/ready", headers={"Host": "localhost"})
            return connection.getresponse().status == 200
        except (OSError, HTTPException):
            return False
        finally:
            connection.close()

    def _watch(self) -> None:
        while not self._stopping.wait(WATCH_SECONDS):
            for child in self.children.values():
                try:
                    _tend(child)
                except OSError:
                    logger.exception("Could not look after %s.", child.name)

    def _stop_children(self) -> None:
        self._stopping.set()
        if self._watcher.is_alive():
            self._watcher.join()
        # Requests and jobs get a moment to finish, while the services they use are still up.
        users = [
            each for name, each in self.children.items() if name not in ("postgres", "sandbox")
        ]
        for child in users:
            child.ask_to_stop()
        deadline = time.monotonic() + DRAIN_SECONDS
        for child in users:
            child.finish(max(deadline - time.monotonic(), 0))
        if sandbox := self.children.get("sandbox"):
            sandbox.stop()
        if self.postgres:
            self.postgres.stop()


def python_path() -> str:
    """For a child process: this code first, then whatever we were given, such as a regime."""
    given = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return os.pathsep.join(dict.fromkeys([str(CODE), *(str(Path(p).resolve()) for p in given)]))


def _tend(child: Child) -> None:
    if not child.running:
        logger.warning("%s ended and is being started again. See %s.", child.name, child.log)
        child.start()
    elif child.log.stat().st_size > LARGEST_LOG_BYTES:
        shutil.copy(child.log, child.log.with_suffix(".log.1"))
        child.log.write_bytes(b"")
