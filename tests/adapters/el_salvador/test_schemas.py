"""Every kind of document and event against the Ministry's schemas, with a second validator."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from jsonschema import Draft7Validator, FormatChecker

from adapters import exact_json
from adapters.document import Kind
from adapters.el_salvador.events import Outage, write_contingency_event
from adapters.el_salvador.identifiers import new_code
from adapters.site import Operator
from tests.adapters.el_salvador.shop import (
    BUSINESS,
    CARPENTER,
    CUSTOMS,
    IMPORTER,
    adjusting,
    voiding,
    written,
)


@pytest.fixture
def faults(reference):
    def check(document, name):
        schema = exact_json.loads((reference / "el_salvador" / "schemas" / name).read_bytes())
        validator = Draft7Validator(schema, format_checker=FormatChecker())
        return [error.message for error in validator.iter_errors(document)]

    return check


@pytest.mark.parametrize("contingency", [None, {"type": 1, "reason": "x"}, {"type": 5}])
def test_every_document_passes_its_schema(shop, faults, contingency):
    factura, ccf = shop.seal(buyer=CARPENTER), shop.seal(buyer=BUSINESS)
    kinds = {
        "fe-f-v2": {"buyer": CARPENTER},
        "fe-ccf-v4": {"buyer": BUSINESS},
        "fe-nc-v4": adjusting(ccf),
        "fe-nd-v4": adjusting(ccf, kind=Kind.DEBIT_NOTE),
        "fe-fex-v3": {"buyer": IMPORTER, "document_type": "11", "country_data": CUSTOMS},
        "fe-fse-v2": {"buyer": CARPENTER, "document_type": "14"},
        "fe-eret-v1": adjusting(factura),
        "invalidacion-schema-v3": voiding(ccf),
    }
    found = {
        name: faults(written(shop.build(contingency=contingency, **fields)), f"current/{name}.json")
        for name, fields in kinds.items()
    }

    assert found == {name: [] for name in kinds}
    assert faults(written(factura), "current/fe-ccf-v4.json")


@pytest.mark.parametrize(("version", "folder"), [("4", "current"), ("3", "legacy")])
def test_the_contingency_event_passes_its_schema(shop, faults, version, folder):
    now = datetime.now(UTC)
    outage = Outage(
        type=5,
        reason="Inundación",
        start=now - timedelta(1),
        end=now,
        documents=[("01", new_code())],
    )
    site = replace(shop.site, operator=Operator({"HACIENDA_EVENT_VERSION": version}))
    event = write_contingency_event(site, outage, new_code(), now)

    assert faults(event, f"{folder}/contingencia-schema-v{version}.json") == []
