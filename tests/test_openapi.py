"""Schemathesis against a live server: no request gets a 500, and every reply is as described.

Each operation first gets a valid request, which must succeed, and then generated ones.

The suite makes a short run. For a long one, set the variables below:
`FUZZ_EXAMPLES=100 FUZZ_SAMPLE=italy FUZZ_PATHS=invoices ./run test tests/test_openapi.py -s`
"""

import json
import os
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
from tests.openapi_tenant import Tenant

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 2))
SEED = int(os.environ.get("FUZZ_SEED", 1))
SAMPLE = os.environ.get("FUZZ_SAMPLE", "el_salvador")
PATHS = os.environ.get("FUZZ_PATHS", "")

# It needs a live key and Stripe, so the tests of billing cover it.
ALWAYS_REFUSED = {"POST /v1/billing/portal"}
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


@pytest.fixture
def tenant(api, open_location, sell, listen, run_job, sandbox, operator_sets):
    operator_sets(RATE_LIMIT_TEST="1000000")
    listen()
    tenant = Tenant(api, sandbox, open_location, sample=SAMPLE, seed=SEED)
    tenant.fill(sell, run_job)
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

    def send(case):
        response = case.call(timeout=120)
        statuses[response.status_code] += 1
        for fault in faults_of(case, response):
            faults[f"{case.operation.label}: {fault}"] = f"{case.query} {case.body}"[:1000]
        return response

    for operation in operations_at(live_server.url):
        refusals = refusals_until_success(map(send, tenant.valid_cases(operation)))
        if refusals and operation.label not in ALWAYS_REFUSED:
            faults[f"{operation.label}: No valid request succeeded."] = refusals
        for case in [case for mode in GenerationMode for case in cases_of(operation, mode)]:
            tenant.adapt(case)
            send(case)
    print("Replies by status:", sorted(statuses.items()))
    assert statuses, f"No operation matches {PATHS}."
    assert not faults, "\n\n".join(f"{fault}\n{request}" for fault, request in faults.items())


def refusals_until_success(responses):
    """Empty once one succeeds. Otherwise, what the refusals said."""
    said = set()
    for response in responses:
        if response.status_code < 300:
            return ""
        said.add(f"{response.status_code} {response.json()['detail']}")
    return "\n".join(sorted(said)) or "The tenant has no row to ask about."
