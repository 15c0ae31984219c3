"""Schemathesis against a live server: no request gets a 500, and every reply is as described.

The suite makes a short run. For a long one, set the variables below:
`FUZZ_EXAMPLES=100 FUZZ_SAMPLE=italy FUZZ_PATHS=invoices ./run test tests/test_openapi.py -s`
"""

import json
import os
import random
import re
from collections import Counter
from contextlib import suppress

import pytest
import requests
import schemathesis
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from accounts.api.rendering import to_json
from accounts.keys import create_api_key
from adapters import exact_json
from tests.support.accounts import actor_of, location_body
from tests.support.books import Books, expect
from tests.support.selling import sale_body

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 2))
SEED = int(os.environ.get("FUZZ_SEED", 1))
SAMPLE = os.environ.get("FUZZ_SAMPLE", "el_salvador")
PATHS = os.environ.get("FUZZ_PATHS", "")

CHECKS = [
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


def test_the_description_is_valid_and_guesses_nothing():
    GENERATOR_STATS.reset()
    description = SchemaGenerator().get_schema(public=True)
    assert [*GENERATOR_STATS._error_cache, *GENERATOR_STATS._warn_cache] == []
    schemathesis.openapi.from_dict(json.loads(to_json(description))).validate()


class Tenant:
    """Lends real ids and valid bodies to generated requests, so that they get past the door."""

    def __init__(self, api, location):
        self.api, self.location, self.books = api, location, Books(api, location)
        self.random = random.Random(SEED)
        self.ids = {
            "locationid": location.id,
            "companyid": location.company_id,
            "pointofsaleid": location.points_of_sale.get().id,
            "clientid": self.books.client.id,
            "productid": self.books.product.id,
            "itemid": self.books.product.id,
        }

    def adapt(self, case):
        path = case.operation.path
        for name in re.findall(r"{(\w*id)}", path):
            listed = self._listed(path.partition(f"/{{{name}}}")[0].format(**case.path_parameters))
            case.path_parameters[name] = self.random.choice(listed or [self.location.id])
        case.headers["Authorization"] = f"Bearer {self.api.key}"
        if case.method == "POST":
            case.headers["Idempotency-Key"] = str(self.random.random())
        if case.query and self.random.random() < 0.8:
            kept = {name: value for name, value in case.query.items() if self.random.random() < 0.3}
            case.query = self._with_real_ids(kept)
        if isinstance(case.body, dict):
            case.body = self._with_real_ids(self._blend(self._valid_body(case), case.body))
            # Any other environment is a real authority's.
            if case.body.get("environment") in ("authority_test", "production"):
                case.body["environment"] = "sandbox"

    def _listed(self, path):
        rows = self.api.get(path).json().get("data", [])
        return [row["id"] for row in rows if row.get("hint", "")[-4:] != self.api.key[-4:]]

    def _valid_body(self, case):
        line, sale = self.books.line(), sale_body(self.location)
        at = {"location_id": sale["location_id"]}
        bodies = {
            "transactions": sale,
            "batch": {"transactions": [{**sale, "idempotency_key": str(self.random.random())}]},
            "invoices": {**at, "client_id": str(self.books.client.id), "line_items": [line]},
            "debit-notes": {"line_items": [line]},
            "void": {"reason": "Rung up twice"},
            "payments": {"amount": 1, "payment_method": "cash"},
            "locations": location_body(SAMPLE),
            "clients": {**at, "legal_name": "Cliente de Ejemplo"},
            "products": {**at, "sku": str(self.random.random()), "name": "Té", "unit_price": 2},
            "webhooks": {"url": "https://receiver.example.com/hook"},
        }
        body = bodies.get(case.operation.path.rpartition("/")[2], {})
        if "/arca/" in case.operation.path:
            body = {
                "clientId": "",
                "pointOfSaleId": "",
                "items": [{"productId": "", "quantity": 1}],
            }
            body |= {"associatedInvoiceId": ""} if "notes" in case.operation.path else {}
        return json.loads(exact_json.dumps(body))

    def _blend(self, valid, generated):
        """The valid value with a few of the generated one's parts."""
        if isinstance(valid, list) and isinstance(generated, list) and valid and generated:
            return [self._blend(valid[0], each) for each in generated]
        if not (isinstance(valid, dict) and isinstance(generated, dict)):
            return generated
        share = self.random.choice([0.15, 0.3, 1])
        taken = [name for name in generated if self.random.random() < share]
        return valid | {name: self._blend(valid.get(name), generated[name]) for name in taken}

    def _with_real_ids(self, value, name=""):
        if isinstance(value, dict):
            return {key: self._with_real_ids(inner, key) for key, inner in value.items()}
        if isinstance(value, list):
            return [self._with_real_ids(each) for each in value]
        real = self.ids.get(name.replace("_", "").lower())
        return str(real) if real and isinstance(value, str) else value


@pytest.fixture
def tenant(api, account, open_location, sell, listen, run_job, sandbox, operator_sets):
    """Has one of everything. No job runs later, so no generated webhook is ever called."""
    operator_sets(RATE_LIMIT_TEST="1000000")
    listen()
    tenant = Tenant(api, open_location(SAMPLE))
    create_api_key(actor_of(account), account.id, live=False)
    sell(tenant.location)
    # TicketBAI's three services are one in the sandbox.
    service = tenant.location.company.regime_class.profile.services[0].partition("_")[0]
    sandbox.set(service, "reject", count=1)
    sell(tenant.location)
    run_job("deliveries")
    tenant.books.draft()
    invoice = tenant.books.invoice()
    tenant.ids["associatedinvoiceid"] = invoice["id"]
    expect(201, tenant.books.pay(invoice, 1))
    run_job("deliveries", "usage", "notifications")
    return tenant


def harm(operation):
    """Reading comes after making, and what would spoil the later requests comes last."""
    if operation.path.endswith("/cancel"):
        return 5
    spoils = operation.path.endswith("/void") or "contingency" in operation.path
    return {"POST": int(spoils), "GET": 2, "PATCH": 3, "DELETE": 4}[operation.method.upper()]


def operations_at(url):
    """Without their headers, which `Tenant` supplies: a generated key would only ever be a 401."""
    description = requests.get(f"{url}/v1/openapi.json", timeout=120).json()
    for operation in (each for path in description["paths"].values() for each in path.values()):
        del operation["security"]
        operation["parameters"] = [p for p in operation["parameters"] if p["in"] != "header"]
    schema = schemathesis.openapi.from_dict(description)
    schema.config.update(base_url=url)
    operations = (each.ok() for each in schema.get_all_operations())
    return sorted((each for each in operations if re.search(PATHS, each.path)), key=harm)


def cases_of(operation, mode):
    cases = []
    if mode is GenerationMode.NEGATIVE and not (operation.body or operation.query):
        return cases

    @seed(SEED)
    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=HealthCheck)
    @given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    with suppress(Unsatisfiable):
        collect()
    return cases


def faults_of(case, response):
    if response.status_code == 500:
        return ["500"]
    if case.method == "POST" and response.status_code < 300:
        repeat = case.call(timeout=120)
        replayed = repeat.headers.get("x-idempotent-replayed") == ["true"]
        if not (replayed and repeat.status_code == 200 and repeat.json() == response.json()):
            return [f"The repeat is no replay: {repeat.status_code}"]
    try:
        case.validate_response(response, checks=CHECKS)
    except FailureGroup as failures:
        return [f"{each.title}: {each.message[:400]}" for each in failures.exceptions]
    return []


def test_no_request_gets_a_500_or_a_reply_that_is_not_described(live_server, tenant, caplog):
    caplog.set_level("CRITICAL", "django.request")
    statuses, faults = Counter(), {}
    for operation in operations_at(live_server.url):
        for case in [case for mode in GenerationMode for case in cases_of(operation, mode)]:
            tenant.adapt(case)
            response = case.call(timeout=120)
            statuses[response.status_code] += 1
            for fault in faults_of(case, response):
                faults[f"{operation.label}: {fault}"] = f"{case.query} {case.body}"[:1000]
    print("Replies by status:", sorted(statuses.items()))
    assert not faults, "\n\n".join(f"{fault}\n{request}" for fault, request in faults.items())
    assert statuses[200] + statuses[201] > statuses.total() / 10, "Too few got past the door."
