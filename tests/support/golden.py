"""Golden examples: requests to the API, and the legal files that they must give.

`examples/README.md` describes the format, and how another package uses this module.
"""

import difflib
import hashlib
import os
import re
import sys
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
import time_machine
from lxml import etree

from accounts.models import Location
from adapters import exact_json
from fiscal_project.regimes import DECLARATIONS
from fiscal_project.schedule import JOBS
from invoicing import checks
from invoicing.models import FiscalRecord
from tests.support.accounts import location_body
from tests.support.verdicts import deliver_verdicts

REQUESTS = "requests.json"
START = datetime(2026, 12, 9, 15, tzinfo=UTC)
BETWEEN_STEPS = timedelta(minutes=10)
BETWEEN_ROUNDS = timedelta(minutes=1)
ROUNDS = 9
# A shorter value could occur by chance in another field.
SHORTEST_MASKED = 14
XMLDSIG = "{http://www.w3.org/2000/09/xmldsig#}"
FROM_THE_KEY = ("SignatureValue", "DigestValue", "X509Certificate", "X509SerialNumber", "Modulus")


def pytest_addoption(parser):
    parser.addoption(
        "--update-examples",
        action="store_true",
        help="Rewrite the legal files of the golden examples, and remove stale ones.",
    )


def examples_in(*folders):
    """Each example in these folders, as a parameter for `pytest.mark.parametrize`."""
    return [
        pytest.param(example, id=f"{example.parent.name}/{example.name}")
        for folder in folders
        for example in sorted(Path(folder).glob("[!._]*/"))
    ]


@dataclass(frozen=True)
class LegalFile:
    """A document as `GET …/document` gave it, with nothing masked."""

    name: str
    """Its name in the example's folder, such as `refund.xml`."""
    content: bytes
    record: FiscalRecord


@pytest.fixture
def golden(request, api, sandbox, monkeypatch):
    """`golden(example)` plays an example, verifies it, compares its files and returns them.

    `mask(text, files)` may hide what else differs from run to run in a regime's files.
    """

    def check(example, *, mask=None):
        with monkeypatch.context() as patch:
            patch.setattr(os, "urandom", _fixed_ids(example.name))
            files = _Player(api, sandbox, (example / REQUESTS).read_bytes()).play()
        assert files, f"{example} issues no document."
        assert [*checks.records(), *checks.numbers()] == []
        texts = {each.name: _readable(each, files) for each in files}
        if mask:
            texts = {name: mask(text, files) for name, text in texts.items()}
        if request.config.getoption("--update-examples"):
            _rewrite(example, texts)
        _compare(example, texts)
        return files

    return check


def _fixed_ids(seed):
    """An `os.urandom` that makes UUIDs repeatable, and leaves keys and tokens random.

    Each model and each calling module counts by itself, so a new id elsewhere shifts no other.
    """
    urandom, drawn = os.urandom, Counter()

    def draw(size):
        maker = sys._getframe(1)
        if maker.f_code.co_name not in ("uuid4", "new_id"):
            return urandom(size)
        caller = maker.f_back
        is_default = caller.f_code.co_name == "get_default"
        user = (
            caller.f_locals["self"].model.__name__ if is_default else caller.f_globals["__name__"]
        )
        drawn[user] += 1
        digest = hashlib.sha256(f"{seed}:{user}".encode()).digest()
        return digest[: size - 4] + drawn[user].to_bytes(4)

    return draw


class _Player:
    def __init__(self, api, sandbox, requests):
        self.api, self.sandbox = api, sandbox
        self.example = exact_json.loads(requests)
        self.replies = {}
        self.names = {}
        """By each record's id, the name of the step that issued it."""

    def play(self):
        # OpenSSL judges certificates by the real date, so they must last beyond both dates.
        self._set_sandbox_clock(max(START, datetime.now(UTC)))
        with time_machine.travel(START.timestamp(), tick=False) as self.clock:
            self._open_location()
            for number, step in enumerate(self.example["steps"], 1):
                self._take(step, START + number * BETWEEN_STEPS)
            return [self._download(record) for record in self._with_files()]

    def _open_location(self):
        changes = self.example.get("location", {})
        body = location_body(self.example["sample"], **changes.pop("country_config", {}))
        self.replies["location"] = self._post("/v1/locations", {**body, **changes})
        self.regime = Location.objects.get(id=self.replies["location"]["id"]).company.regime
        self._work(START)

    def _take(self, step, moment):
        self._move_to(moment)
        self.replies["now"] = f"{moment:%Y-%m-%dT%H:%M:%SZ}"
        if "down" in step:
            self.sandbox.set(step["down"], "down")
        reply = self._post(self._filled(step["post"]), self._filled(step.get("body", {})))
        if "down" in step:
            self.sandbox.set(step["down"], "up")
        self.replies[step["name"]] = reply
        self._settle(moment)
        issued = [each.id for each in self._with_files() if each.id not in self.names]
        for number, record_id in enumerate(issued, 1):
            self.names[record_id] = step["name"] + (f"-{number}" if len(issued) > 1 else "")

    def _post(self, path, body):
        reply = self.api.post(path, body)
        assert reply.status_code in (200, 201), f"POST {path}: {reply.content.decode()}"
        return reply.json()

    def _filled(self, value):
        """Puts what earlier steps answered in the place of `{step.field}`."""
        if isinstance(value, dict):
            return {name: self._filled(each) for name, each in value.items()}
        if isinstance(value, list):
            return [self._filled(each) for each in value]
        if isinstance(value, str):
            return re.sub(r"\{([\w.-]+)\}", self._look_up, value)
        return value

    def _look_up(self, placeholder):
        found = self.replies
        for name in placeholder[1].split("."):
            found = found[int(name) if isinstance(found, list) else name]
        return str(found)

    def _settle(self, moment):
        for number in range(1, ROUNDS + 1):
            if not self._records().filter(state__in=FiscalRecord.UNSETTLED).exists():
                break
            self._work(moment + number * BETWEEN_ROUNDS)
        refused = self._records().exclude(state__in=FiscalRecord.REGISTERED)
        assert list(refused.values("document_type", "state", "remarks", "last_error")) == []

    def _work(self, moment):
        self._move_to(moment)
        for job in DECLARATIONS[self.regime].delivery_jobs:
            JOBS[job].run(force=True)
        deliver_verdicts(self.sandbox, self.regime)

    def _move_to(self, moment):
        self.clock.move_to(moment.timestamp())
        self._set_sandbox_clock(moment)

    def _set_sandbox_clock(self, moment):
        self.sandbox.control("PUT", "clock", {"now": moment.isoformat()})

    def _records(self):
        return FiscalRecord.objects.filter(company__account=self.api.account).order_by("id")

    def _with_files(self):
        """The note that undoes a replaced sale is in the books only."""
        return self._records().exclude(version=None)

    def _download(self, record):
        reply = self.api.get(f"/v1/invoices/{record.invoice_id}/document")
        assert reply.status_code == 200, reply.content
        media_type = reply["Content-Type"]
        kind = next((each for each in ("json", "xml") if each in media_type), "txt")
        return LegalFile(f"{self.names[record.id]}.{kind}", reply.content, record)


def _readable(file, files):
    """One value a line. A signature or seal is named after its document, wherever it is cited."""
    if file.name.endswith(".json"):
        text = exact_json.dumps(exact_json.loads(file.content), indent=True).decode()
    elif file.name.endswith(".xml"):
        text = _indented_xml(file.content)
    else:
        text = file.content.decode()
    for each in files:
        for label, value in _varying_values(each):
            if len(value) >= SHORTEST_MASKED:
                text = text.replace(value, f"[{label} of {Path(each.name).stem}]")
    return text.rstrip("\n") + "\n"


def _varying_values(file):
    yield "signature", file.record.version.artifact.signature
    if file.name.endswith(".json"):
        match exact_json.loads(file.content):
            case {"signature": str(signature)}:
                yield "signature", signature
    yield "authority's reference", file.record.reference


def _indented_xml(content):
    root = etree.fromstring(content)
    for signature in root.iter(f"{XMLDSIG}Signature"):
        _mask_xml_signature(signature)
    etree.indent(root)
    declaration = re.match(rb"<\?xml.*?\?>", content)
    start = f"{declaration[0].decode()}\n" if declaration else ""
    return start + etree.tostring(root.getroottree(), encoding="unicode")


def _mask_xml_signature(signature):
    """The algorithms, the policy, the time and the role stay."""
    for element in signature.iter(*(XMLDSIG + name for name in FROM_THE_KEY)):
        if etree.QName(element.getparent()).localname != "SigPolicyHash":
            element.text = "[masked]"
    ids = {each: f"id-{number}" for number, each in enumerate(signature.xpath(".//@Id"), 1)}
    for element in signature.iter():
        for name, value in element.items():
            if (cited := value.removeprefix("#")) in ids:
                element.set(name, value.replace(cited, ids[cited]))


def _stored(example):
    return [each for each in sorted(example.glob("[!.]*")) if each.name != REQUESTS]


def _rewrite(example, texts):
    for path in _stored(example):
        path.unlink()
    for name, text in texts.items():
        (example / name).write_text(text, encoding="utf-8", newline="\n")


def _compare(example, texts):
    stored = {each.name: each.read_text(encoding="utf-8") for each in _stored(example)}
    differences = [
        line
        for name in sorted(stored.keys() | texts.keys())
        for line in difflib.unified_diff(
            stored.get(name, "").splitlines(keepends=True),
            texts.get(name, "").splitlines(keepends=True),
            f"{name}, as stored",
            f"{name}, as built now",
        )
    ]
    if differences:
        advice = "If the change is meant, run this test with --update-examples."
        pytest.fail(f"{example} has changed. {advice}\n{''.join(differences)}", pytrace=False)
