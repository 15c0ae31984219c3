import runpy
import secrets

import pytest
import yaml

from tests.support import ROOT


def test_production_settings_pass_the_deployment_checks(fiscal):
    output = fiscal(
        *("manage", "check", "--deploy", "--fail-level=WARNING"),
        FISCAL_BASE_URL="https://fiscal.example.com",
        FISCAL_SECRET_KEY=secrets.token_urlsafe(48),
    )
    assert "no issues" in output


def test_no_role_starts_without_its_secrets(fiscal):
    output = fiscal("web", status=1)
    assert "DATABASE_URL and FISCAL_SECRET_KEY and FISCAL_ENCRYPTION_KEYS" in output


def test_compose_demands_each_secret():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert {"postgres", "redis", "web", "worker", "beat"} <= services.keys()
    secret = [
        value
        for service in services.values()
        for name, value in service.get("environment", {}).items()
        if "KEY" in name or "PASSWORD" in name or name == "DATABASE_URL"
    ]
    assert secret
    assert [value for value in secret if ":?" not in value] == []


@pytest.mark.parametrize(
    ("origin", "allowed"), [("https://till.example.com", True), ("https://example.org", False)]
)
def test_browsers_may_call_the_api_only_from_listed_origins(client, settings, origin, allowed):
    settings.CORS_ALLOWED_ORIGINS = ["https://till.example.com"]
    preflight = {"Origin": origin, "Access-Control-Request-Method": "POST"}
    reply = client.options("/v1/transactions", headers=preflight)
    assert reply.get("Access-Control-Allow-Origin") == (origin if allowed else None)
    assert ("idempotency-key" in reply.get("Access-Control-Allow-Headers", "")) is allowed


@pytest.mark.parametrize(
    ("variables", "backend"),
    [
        ({}, "filebased"),
        ({"FISCAL_SMTP_URL": "smtp+tls://user:password@127.0.0.1:587"}, "smtp"),
        ({"FISCAL_POSTMARK_TOKEN": "example"}, "postmark"),
    ],
)
def test_mail_goes_where_the_settings_say(monkeypatch, variables, backend):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    loaded = runpy.run_path(str(ROOT / "fiscal_project/settings/base.py"))
    assert loaded["EMAIL_BACKEND"].split(".")[-2] == backend
