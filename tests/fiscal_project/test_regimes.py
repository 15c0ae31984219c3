"""A country is declared in one place."""

import re
from dataclasses import replace
from importlib.metadata import EntryPoint
from urllib.parse import urlsplit

import pytest

from adapters import registry
from adapters.registry import BUILT_IN, regime_class
from fiscal_project.regimes import DECLARATIONS, REGIME_JOBS
from fiscal_project.schedule import JOBS
from invoicing.models import Invoice
from invoicing.printing.words import words_in
from tests.support import ROOT
from tests.support.selling import sale_body

READERS = (
    *("fiscal_project/[!_]*.py", "fiscal_project/commands/*.py", "fiscal_project/demo/*.py"),
    *("fiscal_project/embedded/*.py", "fiscal_project/settings/*.py", "benchmarks/[!p]*.py"),
    *("fiscal_project/console/navigation.py", "fiscal_project/console/job_states.py"),
    *("invoicing/imports/*.py", "invoicing/printing/words.py", "tests/conformance/*.py"),
)
"""Of the benchmarks, only `peer*.py` are a regime's own."""


def test_what_reads_the_declarations_names_no_country():
    names = {
        *(name.replace("_", ".") for name in BUILT_IN),
        *(sample for name in BUILT_IN for sample in regime_class(name).profile.samples),
        *(DECLARATIONS[name].simulator.service for name in BUILT_IN),
        *("spain", "french", "italian", "caea", "lotes", "firmador"),
    }
    pattern = re.compile(rf"(?<![a-z])({'|'.join(names)})(?![a-z])", re.IGNORECASE)
    files = [sorted(ROOT.glob(each)) for each in READERS]

    assert all(files)
    found = {str(path): pattern.findall(path.read_text()) for each in files for path in each}
    assert {path: words for path, words in found.items() if words} == {}


def test_no_regime_takes_the_name_of_another_job():
    assert [job.name for job in REGIME_JOBS if JOBS[job.name] is not job] == []


@pytest.mark.parametrize(
    ("name", "message"), [("italy", "a second regime named italy"), ("rome", "must be named italy")]
)
def test_a_misnamed_entry_point_is_refused(monkeypatch, name, message):
    entry = EntryPoint(name, "adapters.italy.regime:Italy", registry.ENTRY_POINTS)
    monkeypatch.setattr(registry, "entry_points", lambda group: [entry])
    monkeypatch.setattr(registry, "REGIMES", {})
    monkeypatch.setattr(registry, "BY_COUNTRY", {})

    with pytest.raises(LookupError, match=message):
        registry._register_all()


@pytest.mark.parametrize(
    ("language", "total", "greeting"),
    [
        ("fr", "Total TTC", "vous adresse"),
        ("fr-ca", "Total TTC", "vous adresse"),
        ("pt", "Total", "sends you"),
        ("xx", "Total", "sends you"),
    ],
)
def test_buyers_read_the_regimes_language_or_else_english(
    open_location, sell, run_job, client, mailoutbox, monkeypatch, language, total, greeting
):
    regime = regime_class("france")
    monkeypatch.setattr(regime, "profile", replace(regime.profile, language=language))

    sale = sell(open_location("france"), customer_context={"email": "buyer@example.com"})
    run_job("notifications")

    assert words_in(language)["total"] == total
    page = client.get(urlsplit(sale["status_page_url"]).path)
    assert page["Content-Language"] == ("fr" if language.startswith("fr") else "en")
    (mail,) = mailoutbox
    assert greeting in mail.body


def test_a_late_french_ticket_is_signed_with_a_french_reason(api, open_location):
    late = {**sale_body(open_location("france")), "idempotency_key": "late"}

    api.post("/v1/transactions/batch", {"transactions": [late]})

    signed = Invoice.objects.get().record.version.artifact.content.decode()
    assert "La caisse n'était pas connectée au serveur" in signed
