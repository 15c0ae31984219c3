import json
import logging
import re
from datetime import timedelta

import pytest
import yaml
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from accounts.alerts import raise_alert
from accounts.models import Certificate, JobRun
from fiscal_project.monitoring import views
from fiscal_project.monitoring.logs import JsonFormatter
from fiscal_project.monitoring.readiness import Readiness
from invoicing.models import Circuit, Exchange, FiscalRecord
from tests.support import ROOT
from tests.support.accounts import CompanyFactory, PointOfSaleFactory, UserFactory

PRIVATE = ["/metrics", "/health/external-apis"]


@pytest.fixture
def scrape(db, client, settings, monkeypatch):
    monkeypatch.setitem(settings.FISCAL_OPERATOR, "METRICS_TOKEN", "scraper")
    return lambda path, token="scraper": client.get(path, HTTP_AUTHORIZATION=f"Bearer {token}")


def gauges(scrape):
    families = text_string_to_metric_families(scrape("/metrics").text)
    samples = [sample for family in families for sample in family.samples]
    return {(each.name, *sorted(each.labels.values())): each.value for each in samples}


def log_call(company, service, status, milliseconds=100):
    return Exchange.objects.create(
        company=company, service=service, status=status, duration_ms=milliseconds
    )


def test_health_needs_no_database(client):
    assert client.get("/health").json() == {"status": "ok"}


def test_ready_follows_the_database(db, client, monkeypatch):
    assert client.get("/ready").status_code == 200
    with monkeypatch.context() as patch:
        connection.close()
        patch.setitem(connection.settings_dict, "NAME", "no_such_database")
        assert client.get("/ready").status_code == 503
    assert client.get("/ready").status_code == 200


def test_a_database_that_is_behind_the_code_is_not_ready(db, client, monkeypatch):
    monkeypatch.setattr(views, "readiness", Readiness())
    recorder = MigrationRecorder(connection)
    recorder.record_unapplied("sessions", "0001_initial")
    try:
        reply = client.get("/ready")
    finally:
        recorder.record_applied("sessions", "0001_initial")
    assert reply.status_code == 503
    assert "migrate" in reply.json()["detail"]


@pytest.mark.parametrize("path", PRIVATE)
def test_only_the_operator_may_look(path, client, scrape, api):
    assert scrape(path).status_code == 200
    assert scrape(path, "wrong").status_code == 401
    assert api.get(path).status_code == 401
    client.force_login(UserFactory())
    assert client.get(path).status_code == 403
    client.force_login(UserFactory(account=None, is_superuser=True))
    assert client.get(path).status_code == 200


@pytest.mark.parametrize("offered", ["Bearer ", "Bearer None", ""])
def test_with_no_token_set_none_is_accepted(db, client, offered):
    assert client.get("/metrics", HTTP_AUTHORIZATION=offered).status_code == 401


def test_services_are_judged_by_circuits_and_recent_calls(scrape, travel):
    company = CompanyFactory()
    log_call(company, "sdi", 503)
    travel(timedelta(minutes=6))
    for service, status in [("sdi", 200), ("sdi", 400), ("arca", 200), ("arca", None)]:
        log_call(company, service, status)
    Circuit.objects.create(service="hacienda", environment="production", failures=5)
    Circuit.objects.create(service="aeat", environment="production")

    report = scrape("/health/external-apis").json()
    assert report["status"] == "degraded"
    found = {each["service"]: each["status"] for each in report["services"]}
    assert found == {"hacienda": "down", "arca": "degraded", "sdi": "up", "aeat": "idle"}


def test_metrics_of_calls_and_circuits(scrape):
    company = CompanyFactory()
    for status, milliseconds in [(200, 100), (200, 300), (503, 8000)]:
        log_call(company, "hacienda", status, milliseconds)
    Circuit.objects.create(service="arca", environment="production", failures=5)
    found = gauges(scrape)
    assert found["fiscal_service_calls", "hacienda", "sandbox"] == 3
    assert found["fiscal_service_failed_calls", "hacienda", "sandbox"] == 1
    assert found["fiscal_service_latency_seconds", "0.5", "hacienda", "sandbox"] == 0.3
    assert found["fiscal_circuit_open", "arca", "production"] == 1
    assert found["fiscal_circuit_open", "hacienda", "sandbox"] == 0


def test_metrics_of_backlog_certificates_chains_and_jobs(scrape, travel):
    till, now = PointOfSaleFactory(), timezone.now()
    company = till.company
    for state in ("held", "held", "accepted"):
        FiscalRecord.objects.create(company=company, point_of_sale=till, state=state)
    expiry = now + timedelta(days=11)
    Certificate.objects.create(company=company, type="signing", not_before=now, not_after=expiry)
    raise_alert(company, "chain_broken", "A link is missing.")
    JobRun.objects.create(name="lotes", started_at=now, finished_at=now, error="KeyError: 1")
    travel(timedelta(days=1))

    found = gauges(scrape)
    backlog = {key[1:]: n for key, n in found.items() if key[0] == "fiscal_backlog_documents"}
    assert backlog == {("el_salvador", "held", "sandbox"): 2}
    age = found["fiscal_backlog_age_seconds", "el_salvador", "held", "sandbox"]
    assert age == pytest.approx(86400, rel=0.01)
    labels = sorted([str(company.id), "sandbox", "signing"])
    assert found["fiscal_certificate_days_left", *labels] == pytest.approx(10, rel=0.01)
    assert found["fiscal_chain_faults",] == 1
    assert found["fiscal_job_failed", "lotes"] == 1
    assert found["fiscal_job_last_run_timestamp_seconds", "lotes"] == pytest.approx(now.timestamp())


def test_the_example_rules_and_the_manual_name_the_real_metrics(scrape):
    served = {family.name for family in text_string_to_metric_families(scrape("/metrics").text)}
    rules = yaml.safe_load((ROOT / "deploy/alerts.yml").read_text())["groups"][0]["rules"]
    used = {name for rule in rules for name in re.findall(r"fiscal_\w+", rule["expr"])}
    assert used
    assert used <= served
    manual = (ROOT / "docs/operating.md").read_text()
    assert {name for name in served if f"`{name}`" not in manual} == set()


def test_a_request_is_logged_as_json_with_its_id_and_without_its_path(api, caplog):
    caplog.set_level(logging.INFO, "fiscal.requests")
    caplog.handler.setFormatter(JsonFormatter())
    private = "0a0a0a0a-0000-4000-8000-000000000000"
    reply = api.get(f"/v1/locations/{private}")
    entries = [json.loads(line) for line in caplog.text.splitlines()]
    (entry,) = [each for each in entries if each["logger"] == "fiscal.requests"]
    assert entry["request_id"] == reply["X-Request-ID"]
    assert (entry["method"], entry["status"]) == ("GET", 404)
    assert entry["route"].startswith("/v1/locations/")
    assert private not in json.dumps(entry)
