"""A program written against a release keeps working. docs/releases.md gives the rules."""

import copy
import json
import sys
from dataclasses import replace
from importlib import invalidate_caches
from textwrap import dedent

import pytest
from django.db import models
from django.test.utils import isolate_apps
from django.urls import get_resolver, path
from django.views import View
from django.views.decorators.http import require_GET
from drf_spectacular.generators import SchemaGenerator

from adapters.profile import Field
from adapters.registry import regime_class
from benchmarks import bench
from fiscal_project.cli import build_parser
from invoicing.api.replies import PaymentSerializer
from tests.releases import interfaces, python_names
from tests.releases.promises import FOLDER

RECORDS = {
    each.name.removesuffix(".promises.json"): json.loads(each.read_text())
    for each in FOLDER.glob("*.promises.json")
}
FIRST = RECORDS["1.0.0"]
ADVICE = """
Programs written against release {} rely on these. Put each one back: keep a name that has moved
as an alias in its old place, give a new parameter a default and put it last, make a new request
field optional, and give a new method of a base class a body. Never edit the record.
"""


@pytest.mark.parametrize("release", sorted(RECORDS))
def test_all_that_a_release_promised_still_works(release):
    record = RECORDS[release]
    faults = [*python_names.broken(record["python"]), *interfaces.broken(record, interfaces.take())]
    if faults:
        pytest.fail("\n".join([*faults, ADVICE.format(release)]), pytrace=False)


# The rest shows that the check fails when it should, and only then.

RELEASED = """
    import json
    from abc import ABC, abstractmethod
    from dataclasses import dataclass
    from json import dumps, loads

    __all__ = ["loads"]
    LIMIT = 5
    _private = 1

    def sell(till, amount, note="", *, live=False): ...

    @dataclass
    class Line:
        name: str
        price: int = 0

    class Refused(ValueError): ...

    class _Printing:
        def print(self): ...

    class Till(_Printing, ABC):
        def __init__(self):
            self.drawer = 0

        @abstractmethod
        def open(self): ...

        @classmethod
        def find(cls, code): ...

        @property
        def total(self): ...

    class Kiosk(Till):
        pass
"""
SELL = 'def sell(till, amount, note="", *, live=False): ...'


@pytest.fixture
def faults_after(tmp_path, monkeypatch):
    """Records `RELEASED` as the module `shop.tills`, changes its source, and checks it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "shop").mkdir()
    (tmp_path / "shop" / "__init__.py").touch()

    def forget():
        invalidate_caches()
        for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
            del sys.modules[name]

    def check(old, new, *, moved_to="tills"):
        module = tmp_path / "shop" / "tills.py"
        module.write_text(dedent(RELEASED))
        record = python_names.take(["shop"])
        module.unlink()
        assert old in dedent(RELEASED)
        module.with_stem(moved_to).write_text(dedent(RELEASED).replace(old, new))
        forget()
        return list(python_names.broken(record))

    yield check
    forget()


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("LIMIT", "MOST", "LIMIT is gone."),
        ("dumps, loads", "dumps", "loads is gone."),
        ("def sell", "def vend", "sell is gone."),
        (SELL, "sell = 1", "sell: it can no longer be called."),
        ("*, live", "*, buyer, live", "sell: it now needs the argument `buyer`."),
        ("live=False", "live", "sell: it now needs the argument `live`."),
        ("note=", "memo=", "sell: the parameter `note` is gone."),
        ("live=", "real=", "sell: the parameter `live` is gone."),
        ("till, amount", "amount, till", "sell: the parameter `till` has moved."),
        ('note="", *', '*, note=""', "sell: the parameter `note` has moved."),
        ("class Line", "class Row", "Line is gone."),
        ("price: int = 0", "", "Line.price is gone."),
        ("price: int = 0", "price: int", "Line: it now needs the argument `price`."),
        ("(ValueError)", "(Exception)", "Refused is no longer a builtins:ValueError."),
        (
            "(ValueError): ...",
            "(ValueError):\n    def __init__(self, *, code): ...",
            "Refused: it now needs the argument `code`.",
        ),
        ("def print", "def show", "Till.print is gone."),
        ("self.drawer", "self.cash", "Till.drawer is gone."),
        ("__init__(self)", "__init__(self, code)", "Till: it now needs the argument `code`."),
        ("@classmethod", "", "Till.find: it now needs the argument `cls`."),
        ("@property", "", "Till.total was a value, and now has to be called."),
        (
            "pass",
            "def print(self, copies): ...",
            "Kiosk.print: it now needs the argument `copies`.",
        ),
        (
            "@property",
            "@abstractmethod\n    def shut(self): ...\n    @property",
            "Till.shut is newly abstract, so every subclass would have to define it.",
        ),
    ],
)
def test_a_broken_python_name_is_reported(faults_after, old, new, fault):
    assert f"shop.tills:{fault}" in faults_after(old, new)


def test_a_moved_module_is_reported(faults_after):
    [fault] = faults_after("", "", moved_to="registers")
    assert fault.startswith("The module shop.tills is gone")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("import json\n", ""),
        ("dumps, loads", "loads"),
        ("_private = 1", "NEW = 1"),
        ('"", *, live=False', '"", tip=0, live=False, *, buyer=None'),
        ("amount,", "amount=0,"),
        (SELL, SELL.replace("sell", "vend") + "\nsell = vend"),
        (SELL, "def sell(*args, **kwargs): ..."),
        ("LIMIT = 5", "def __getattr__(name):\n    return getattr(Line, name, 5)"),
        ("price: int = 0", "price: int = 0\n    unit: str = ''"),
        ("_Printing", "_Shown"),
        ("    def print(self): ...", "    @staticmethod\n    def print(): ..."),
        ("    @abstractmethod\n", ""),
        ("pass", "def shut(self, force): ..."),
    ],
)
def test_additions_aliases_and_what_was_never_public_pass(faults_after, old, new):
    assert faults_after(old, new) == []


def faults_in(**now):
    return list(interfaces.broken(FIRST, now))


@pytest.mark.parametrize("address", ["/v1/taxes", "/receipts/{}", "/admin/invoicing/invoice/"])
def test_a_route_that_is_gone_is_reported(address):
    routes = dict(interfaces.routes(get_resolver().url_patterns))
    del routes[address]
    assert faults_in(route=routes) == [f"The route {address} is gone."]


class OnlyGet(View):
    def get(self, request): ...


@pytest.mark.parametrize(
    ("address", "view"), [("v1/taxes", OnlyGet.as_view()), ("stripe/webhook", require_GET(print))]
)
def test_a_method_that_is_gone_is_reported(address, view):
    routes = dict(interfaces.routes([*get_resolver().url_patterns, path(address, view)]))
    assert faults_in(route=routes) == [f"The route /{address} no longer takes POST."]


def test_a_field_taken_from_a_serializer_is_reported(monkeypatch):
    monkeypatch.delitem(PaymentSerializer._declared_fields, "notes")
    [fault] = faults_in(**interfaces.api(SchemaGenerator().get_schema(public=True)))
    assert fault == "The operation GET /v1/invoices/{}/payments reply data notes is gone."


@pytest.fixture(scope="module")
def description():
    return SchemaGenerator().get_schema(public=True)


def body_of(description):
    """That of a new payment."""
    operation = description["paths"]["/v1/invoices/{id}/payments"]["post"]
    name = operation["requestBody"]["content"]["application/json"]["schema"]["$ref"]
    return description["components"]["schemas"][name.rpartition("/")[2]]


def query_of(description):
    return description["paths"]["/v1/taxes"]["get"]["parameters"]


def add_field(description, *, required):
    body_of(description)["properties"]["bank"] = {"type": "string"}
    body_of(description)["required"] += ["bank"] * required


def add_parameter(description, *, required):
    query_of(description).append({"name": "on", "in": "query", "schema": {}, "required": required})


def methods_of(description):
    return body_of(description)["properties"]["payment_method"]["enum"]


PAYING = "The operation POST /v1/invoices/{}/payments body"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda it: body_of(it)["properties"].pop("notes"), f"{PAYING} notes is gone."),
        (lambda it: body_of(it)["required"].append("notes"), f"{PAYING} now needs notes."),
        (lambda it: add_field(it, required=True), f"{PAYING} now needs bank."),
        (
            lambda it: methods_of(it).remove("cash"),
            f"{PAYING} payment_method no longer takes cash.",
        ),
        (lambda it: query_of(it).clear(), "The operation GET /v1/taxes limit is gone."),
        (lambda it: add_parameter(it, required=True), "The operation GET /v1/taxes now needs on."),
    ],
)
def test_a_broken_request_is_reported(description, change, fault):
    change(changed := copy.deepcopy(description))
    assert fault in faults_in(**interfaces.api(changed))


def test_additions_to_a_request_pass(description):
    changed = copy.deepcopy(description)
    add_field(changed, required=False)
    add_parameter(changed, required=False)
    methods_of(changed).append("barter")
    body_of(changed)["required"].remove("amount")
    assert faults_in(**interfaces.api(changed)) == []


def test_a_regimes_fields_are_promised():
    profile = regime_class("italy").profile
    gone, *kept = profile.client_fields
    added = [Field(name=n, label=n, label_es=n, required=n == "must") for n in ("may", "must")]
    italy = interfaces.regime(replace(profile, client_fields=(*kept, *added)))
    assert faults_in(regime={**FIRST["regime"], "italy": italy}) == [
        f"The regime italy client_fields {gone.name} is gone.",
        "The regime italy client_fields now needs must.",
    ]


@isolate_apps("invoicing")
def test_a_models_fields_are_promised():
    class Changed(models.Model):  # noqa: DJ008
        may = models.IntegerField(default=0)
        must = models.IntegerField()

        class Meta:
            app_label = "invoicing"

    faults = faults_in(model={**FIRST["model"], "invoicing.Tax": interfaces.model(Changed)})
    assert "The model invoicing.Tax code is gone." in faults
    assert [each for each in faults if "needs" in each] == [
        "The model invoicing.Tax now needs must."
    ]


def test_commands_and_flags_are_promised():
    parser = build_parser()
    commands = parser._subparsers._group_actions[0].choices
    del commands["backup"]
    commands["demo"]._option_string_actions["--exit"].option_strings = ["--quit"]
    commands["serve"].add_argument("--may")
    commands["serve"].add_argument("--must", required=True)
    commands["verify"].add_argument("what")
    assert faults_in(command={**FIRST["command"], "fiscal": interfaces.command(parser)}) == [
        "The command fiscal backup is gone.",
        "The command fiscal demo --exit is gone.",
        "The command fiscal serve now needs --must.",
        "The command fiscal verify now needs argument 1.",
    ]


def test_jobs_management_commands_and_the_benchmarks_flags_are_promised(monkeypatch):
    monkeypatch.setattr(bench, "PARTS", [each for each in bench.PARTS if each != "drain"])
    monkeypatch.setattr(interfaces, "get_commands", dict)
    monkeypatch.setattr(interfaces, "JOBS", interfaces.JOBS.keys() - {"lotes"})
    assert faults_in(**interfaces.take()) == [
        "The command fiscal bench --only a value no longer takes drain.",
        "The command fiscal manage rotate_encryption_key is gone.",
        "The job lotes is gone.",
    ]
