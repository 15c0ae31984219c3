"""Records what a release promises: `.venv/bin/python -m tests.releases.promises NAME COMMIT`.

The record is made from the commit's own code, and is never edited by hand.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from tests.releases import python_names

FOLDER = Path(__file__).parent
PACKAGES = (
    *("accounts", "adapters", "benchmarks", "contingency", "economics_sync", "fiscal_project"),
    *("invoicing", "sandbox"),
)


def record(name, commit):
    with TemporaryDirectory() as code:
        files = subprocess.check_output(["git", "archive", commit], cwd=FOLDER.parents[1])
        subprocess.run(["tar", "-x", "-C", code], input=files, check=True)
        # Nothing of the product has been imported yet, so all of it comes from there.
        sys.path.insert(0, code)
        os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
        django.setup()
        from tests.releases import interfaces

        found = {**interfaces.take(), "python": python_names.take(PACKAGES)}
        assert all(sys.modules[each].__file__.startswith(code) for each in PACKAGES)
    (FOLDER / f"{name}.promises.json").write_text(_one_entry_a_line(found))


def _one_entry_a_line(found):
    def line(name, value):
        return f"{json.dumps(name)}:{json.dumps(value, separators=(',', ':'), sort_keys=True)}"

    def section(kind):
        lines = ",\n".join(line(*entry) for entry in sorted(found[kind].items()))
        return f'"{kind}":{{\n{lines}\n}}'

    return "{\n" + ",\n".join(map(section, found)) + "\n}\n"


if __name__ == "__main__":
    record(*sys.argv[1:])
