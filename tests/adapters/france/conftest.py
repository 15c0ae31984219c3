import json
import subprocess
import sys

import pytest

from tests.adapters.france import official_rules


@pytest.fixture(scope="session")
def broken_rules():
    """What an invoice breaks of the XSD, EN 16931 and the BR-FR rules, warnings included."""
    command = [sys.executable, official_rules.__file__]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as checker:

        def check(invoice):
            checker.stdin.write(json.dumps(invoice.decode()).encode() + b"\n")
            checker.stdin.flush()
            return json.loads(checker.stdout.readline())

        yield check


@pytest.fixture
def shop(french_shop):
    return french_shop
