"""What every regime must do, on each of its sample taxpayers, through the public API.

A regime's own package imports these tests, and replaces `regime_name` and `sample_name`.
"""

from datetime import timedelta
from decimal import Decimal
from urllib.parse import urlsplit

import pytest
from django.utils.html import escape

from accounts.sites import first_till, regime_for
from adapters.registry import REGIMES, regime_class
from fiscal_project.regimes import DECLARATIONS
from invoicing import checks
from invoicing.fiscal.snapshots import document_of
from invoicing.models import FiscalRecord, Invoice
from invoicing.printing.words import printed_language, words_in
from tests.support.books import Books, expect
from tests.support.selling import item, record_of, sale_body
from tests.support.verdicts import deliver_verdicts

SAMPLES = [name for regime in REGIMES for name in regime_class(regime).profile.samples]
ROUNDS = 8


class Trial:
    """Sells to a business, because in some countries only that reaches an authority."""

    def __init__(self, api, location, sandbox, run_job, travel):
        self.api, self.location, self.sandbox = api, location, sandbox
        self.books = Books(api, location)
        self.regime = location.company.regime
        self.service = DECLARATIONS[self.regime].simulator.service
        self._run_job, self._travel = run_job, travel

    def to_business(self, **fields):
        return {"client_id": str(self.books.client.id), "customer": None, **fields}

    def set(self, mode, count=None):
        self.sandbox.set(self.service, mode, count)

    def work(self):
        self._run_job(*DECLARATIONS[self.regime].delivery_jobs)
        deliver_verdicts(self.sandbox, self.regime)

    def settle(self):
        for _ in range(ROUNDS):
            if not FiscalRecord.objects.filter(state__in=FiscalRecord.UNSETTLED).exists():
                return
            self._travel(timedelta(seconds=5))
            self.work()
        pytest.fail(f"Unsettled: {list(FiscalRecord.objects.values('state', 'last_error'))}")

    def read(self, sale):
        return expect(200, self.api.get(f"/v1/transactions/{sale['id']}"))

    def post(self, status, sale, action, **body):
        return expect(status, self.api.post(f"/v1/transactions/{sale['id']}/{action}", body))

    def registered(self):
        held = self.sandbox.documents(self.service)
        return [each for each in held if each["state"] != "rejected"]

    def assert_sound(self):
        outcomes = FiscalRecord.objects.exclude(state__in=FiscalRecord.REGISTERED)
        assert list(outcomes.values("document_type", "state", "remarks")) == []
        assert [*checks.records(), *checks.numbers()] == []


@pytest.fixture(params=REGIMES)
def regime_name(request):
    return request.param


@pytest.fixture(params=SAMPLES)
def sample_name(request):
    return request.param


@pytest.fixture
def trial(sample_name, api, open_location, sandbox, run_job, travel):
    return Trial(api, open_location(sample_name), sandbox, run_job, travel)


def test_a_sale_is_registered_and_can_be_shown(trial, sell, api):
    text = 'Té & café <1> "doble" — l’été ☕'
    lines = [
        item(trial.location, "0.334", 3, description=text, discount_percentage=10),
        item(trial.location, "19.98", Decimal("1.5"), kind="goods"),
    ]
    sales = [
        sell(trial.location, **trial.to_business(items=lines, prices_include_tax=inclusive))
        for inclusive in (False, True)
    ]
    trial.settle()

    trial.assert_sound()
    assert len(trial.registered()) == 2
    for sale in map(trial.read, sales):
        profile = trial.location.company.regime_class.profile
        assert sale["fiscal_id"]
        assert sale["fiscal_data"][profile.fiscal_data_key]
        assert api.get(f"/v1/transactions/{sale['id']}/document").content
        stored = document_of(Invoice.objects.get(id=sale["id"]))
        assert regime_for(first_till(trial.location)).prepare(stored) == stored
    assert sales[1]["total_amount"] == Decimal("30.87")


def test_the_plainest_sale_is_enough(trial, sell):
    sale = sell(trial.location)
    trial.settle()

    assert trial.read(sale)["status"] == "fiscalized"


def test_selling_goes_on_through_an_outage(trial, sell):
    trial.set("down")
    for _ in range(3):
        sell(trial.location, timeout=0, **trial.to_business())
        trial.work()
    assert trial.registered() == []

    trial.set("up")
    trial.settle()

    trial.assert_sound()
    assert len(trial.registered()) == 3


def test_a_lost_reply_registers_nothing_twice(trial, sell):
    trial.set("lose_reply", count=1)
    sell(trial.location, timeout=0, **trial.to_business())
    trial.settle()
    sell(trial.location, timeout=0, **trial.to_business())
    trial.settle()

    trial.assert_sound()
    assert len(trial.registered()) == 2


def test_a_rejection_is_explained_and_corrected_and_stops_nothing(trial, sell):
    trial.set("reject", count=1)
    rejected = sell(trial.location, **trial.to_business())
    trial.settle()
    sell(trial.location, **trial.to_business())
    trial.settle()
    error = trial.read(rejected)["error"]
    assert trial.location.company.regime_class.explain(error["code"], "es"), error

    trial.post(200, rejected, "correct")
    trial.settle()

    trial.assert_sound()
    assert len(trial.registered()) == 2
    assert record_of(rejected).versions.count() >= 2


def test_refunds_and_voids_are_registered_even_before_their_original(trial, sell):
    body = trial.to_business(items=[item(trial.location, "10.00", 3)])
    refunded, voided = (sell(trial.location, timeout=0, **body) for _ in range(2))

    trial.post(201, refunded, "refunds", items=[{"line_number": 1, "quantity": 1}], reason="Roto")
    trial.post(200, voided, "void", reason="Error")
    trial.settle()

    trial.assert_sound()
    assert FiscalRecord.objects.count() == 4


def test_an_invoice_on_account_takes_notes(trial):
    books = trial.books
    invoice = books.invoice(books.line(2))

    expect(201, books.post(invoice, "debit-notes", line_items=[books.line()], reason="Flete"))
    expect(201, books.post(invoice, "credit-notes", reason="Devolución"))
    trial.settle()

    trial.assert_sound()


def test_the_buyer_is_addressed_in_the_regimes_language_or_else_in_english(
    regime_name, api, open_location, sandbox, run_job, travel, sell, client, mailoutbox
):
    profile = regime_class(regime_name).profile
    trial = Trial(api, open_location(next(iter(profile.samples))), sandbox, run_job, travel)
    language = printed_language(profile.language)

    sale = sell(trial.location, customer_context={"email": "buyer@example.com"})
    trial.settle()
    run_job("notifications")

    page = client.get(urlsplit(sale["status_page_url"]).path)
    assert page["Content-Language"] == language
    assert escape(words_in(language)["fiscalized_notice"]) in page.text
    (mail,) = (each for each in mailoutbox if each.to == ["buyer@example.com"])
    assert sale["status_page_url"] in mail.body
    assert "application/pdf" in [each.mimetype for each in mail.attachments]


def test_a_late_sale_states_the_regimes_own_reason(regime_name, api, open_location):
    profile = regime_class(regime_name).profile
    late = {**sale_body(open_location(next(iter(profile.samples)))), "idempotency_key": "late"}

    (result,) = expect(200, api.post("/v1/transactions/batch", {"transactions": [late]}))["data"]

    assert (
        document_of(Invoice.objects.get(id=result["id"])).offline.reason == profile.offline_reason
    )


def test_every_code_is_explained_in_both_languages(regime_name):
    explanations = regime_class(regime_name).profile.explanations

    assert explanations
    for code, by_language in explanations.items():
        assert by_language["en"].meaning != by_language["es"].meaning, code
