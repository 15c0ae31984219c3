"""The `fiscal` command as a real process."""

import os
import subprocess
import sys

import pytest

from fiscal_project.embedded.stack import python_path

COMMAND = [sys.executable, "-P", "-m", "fiscal_project"]


@pytest.fixture
def bare_environment():
    """A shell that knows nothing of Fiscal."""
    ours = ("FISCAL_", "DJANGO_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return {**kept, "PYTHONPATH": python_path()}


@pytest.fixture
def fiscal(bare_environment, tmp_path):
    """Runs the command to its end. Keyword arguments are environment variables."""

    def run(*arguments, status=0, **variables):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)],
            env={**bare_environment, **variables},
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run
