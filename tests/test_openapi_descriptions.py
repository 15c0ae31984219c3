"""What `/docs` tells its readers: each operation's own words, and each country's values."""

import json
import re
from collections import Counter
from dataclasses import replace
from inspect import cleandoc

import pytest
from django.urls import path
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from jsonschema import Draft202012Validator
from rest_framework.serializers import BaseSerializer, CharField
from rest_framework.views import APIView

from accounts.api.serializers import StrictSerializer
from accounts.api.views import ApiView
from adapters.printing import ReceiptField
from adapters.registry import REGIMES, regime_class
from invoicing.api import replies
from tests.support import ROOT
from tests.support.books import Books
from tests.support.sdi import deliver_notifications


@pytest.fixture(scope="module")
def description():
    return SchemaGenerator().get_schema(public=True)


def texts_of(description):
    return {
        f"{method.upper()} {address}": operation.get("description")
        for address, operations in description["paths"].items()
        for method, operation in operations.items()
    }


def docstrings_of_bases(cls):
    for each in cls.__subclasses__():
        yield cleandoc(cls.__doc__ or "")
        yield from docstrings_of_bases(each)


def test_every_operation_has_a_description_of_its_own(description):
    texts = texts_of(description)
    uses = Counter([*texts.values(), *docstrings_of_bases(APIView)])
    assert [name for name, text in texts.items() if not text or uses[text] > 1] == []


def test_no_schema_has_the_docstring_of_a_base_class(description):
    inherited = set(docstrings_of_bases(BaseSerializer))
    schemas = description["components"]["schemas"]
    assert [name for name, each in schemas.items() if each.get("description") in inherited] == []


class NoteSerializer(StrictSerializer):
    text = CharField()


class Notes(ApiView):
    @extend_schema(request=NoteSerializer, responses=NoteSerializer)
    def post(self, request):
        """Write a note."""


@extend_schema(tags=["memos"])
class Memos(Notes):
    """Write a memo."""


class Drafts(Notes):
    pass


def test_what_has_no_docstring_gets_no_description():
    routes = [path(view.__name__, view.as_view()) for view in (Notes, Memos, Drafts)]
    found = SchemaGenerator(patterns=routes).get_schema(public=True)
    assert texts_of(found) == {
        "POST /Notes": "Write a note.",
        "POST /Memos": "Write a memo.",
        "POST /Drafts": None,
    }
    assert "description" not in found["components"]["schemas"]["Note"]


def block_of(description, key):
    schemas = description["components"]["schemas"]
    [reference] = schemas["FiscalData"]["properties"][key]["allOf"]
    return schemas[reference["$ref"].rpartition("/")[2]]


@pytest.mark.parametrize("name", REGIMES)
def test_a_countrys_block_is_as_described(
    description, api, open_location, sell, run_job, sandbox, name
):
    regime = regime_class(name)
    key = regime.profile.fiscal_data_key
    location = open_location(next(iter(regime.profile.samples)))
    buyer = {"client_id": str(Books(api, location).client.id), "customer": None}
    sales = [sell(location, timeout=0), sell(location, timeout=0, **buyer)]
    if name == "italy":
        sales.append(sell(location, customer=None, country_data={"receipt_number": "0001-0001"}))
    run_job("deliveries")
    deliver_notifications(sandbox)
    sales += [api.get(f"/v1/transactions/{each['id']}").json() for each in sales]

    blocks = [each["fiscal_data"][key] for each in sales if each["fiscal_data"]]
    described = block_of(description, key)
    for block in blocks:
        Draft202012Validator(described).validate(block)
    assert {field for block in blocks for field in block} == set(regime.receipt_fields)
    assert all(described["properties"][field]["description"] for field in regime.receipt_fields)


def test_a_regime_from_another_package_has_its_block(monkeypatch):
    class Atlantis(regime_class("italy")):
        profile = replace(regime_class("italy").profile, fiscal_data_key="atlantis")
        receipt_fields = {"seal": ReceiptField("The harbour master's seal.", int, nullable=True)}

    monkeypatch.setattr(replies, "REGIMES", ["atlantis"])
    monkeypatch.setattr(replies, "regime_class", {"atlantis": Atlantis}.get)
    assert block_of(SchemaGenerator().get_schema(public=True), "atlantis")["properties"] == {
        "seal": {"type": ["integer", "null"], "description": "The harbour master's seal."}
    }


def test_the_manual_shows_a_true_reply(open_location, sell):
    page = (ROOT / "docs" / "tills.md").read_text()
    shown = json.loads(re.search(r"201 Created\n\n(.*?)```", page, re.DOTALL)[1])
    real = sell(open_location("el_salvador"))

    def assert_within(shown, real):
        if isinstance(shown, dict):
            for name, value in shown.items():
                assert_within(value, real[name])
        elif isinstance(shown, str):
            assert re.fullmatch(".+".join(map(re.escape, shown.split("…"))), real, re.DOTALL)
        else:
            assert shown == json.loads(json.dumps(real, default=float))

    assert_within(shown, real)
