"""Real processes on the test database and sandbox, for races and crashes."""

import os
import pickle
import sys
import time
from pathlib import Path

import django
import pytest
import time_machine
from django.conf import settings

from fiscal_project.embedded.processes import Child
from tests.support import ROOT

PATIENCE_SECONDS = 180


class Spawned:
    def __init__(self, folder: Path, env, function, args):
        self._result_file = folder / "result"
        (folder / "call").write_bytes(pickle.dumps((function, args)))
        clock_offset = 0.0
        if time_machine.escape_hatch.is_travelling():
            clock_offset = time.time() - time_machine.escape_hatch.time.time()
        command = [sys.executable, "-m", __name__, folder, str(clock_offset)]
        self._child = Child(function.__name__, command, log=folder / "log", env=env, cwd=ROOT)
        self._child.start()
        self.pid = self._child.process.pid

    @property
    def running(self) -> bool:
        return self._child.running

    def kill(self) -> None:
        self._child.kill()

    def result(self, timeout=PATIENCE_SECONDS):
        """Wait for what the function returns. Fails with its traceback if it raised."""
        self._child.finish(timeout)
        assert self._result_file.exists(), f"No result came:\n{self._child.log.read_text()}"
        return pickle.loads(self._result_file.read_bytes())


@pytest.fixture
def spawn(db, database_url, tmp_path_factory):
    """Call a module-level function in a new process, at the test's time and with its settings."""
    started = []

    def start(function, *args):
        env = {
            **os.environ,
            **{f"FISCAL_{name}": value for name, value in settings.FISCAL_OPERATOR.items()},
            "FISCAL_DATA_DIR": str(settings.FISCAL_DATA_DIR),
            "FISCAL_ENCRYPTION_KEYS": ",".join(settings.FISCAL_ENCRYPTION_KEYS),
            "DATABASE_URL": database_url,
            "DJANGO_SETTINGS_MODULE": "tests.settings",
            "SPAWNED_BY_TEST": "1",
        }
        started.append(Spawned(tmp_path_factory.mktemp("process"), env, function, args))
        return started[-1]

    yield start
    for process in started:
        process.kill()


def wait_for(condition, seconds=PATIENCE_SECONDS):
    """Poll until `condition()` is true, and return its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never came true."
        time.sleep(0.02)
    return value


def _run_call(folder: Path, clock_offset: float) -> None:
    django.setup()
    from accounts import background

    background.dispatcher.add = lambda job, after: None
    function, args = pickle.loads((folder / "call").read_bytes())
    if clock_offset:
        time_machine.travel(time.time() + clock_offset).start()
    (folder / "result").write_bytes(pickle.dumps(function(*args)))


if __name__ == "__main__":
    _run_call(Path(sys.argv[1]), float(sys.argv[2]))
