from datetime import timedelta
from decimal import Decimal

import pytest
from django.contrib import admin
from django.utils import timezone
from django_celery_beat.models import PeriodicTask
from lxml import html

from accounts.alerts import raise_alert
from accounts.models import Alert, Certificate, JobRun
from adapters.registry import REGIMES
from fiscal_project.console.job_states import PURPOSES
from fiscal_project.console.navigation import SECTIONS
from fiscal_project.schedule import JOBS, install_schedule
from tests.console.forms import stored, submit
from tests.support.accounts import CompanyFactory, LocationFactory
from tests.support.books import Books
from tests.support.console import address, text_of


def troubles(client):
    return {each.title: each for each in client.get("/admin/").context["troubles"]}


def test_a_quiet_day(owner, sell, location):
    sell(location)
    assert "All is well." in text_of(owner.get("/admin/"))


def test_each_trouble_leads_to_a_page_that_shows_it(owner, books, sandbox, open_location, sell):
    sandbox.set("hacienda", "reject", count=1)
    rejected = stored(books.invoice())
    sandbox.set("sdi", "down")
    unsent = stored(sell(open_location("italy")))
    company = books.location.company
    Certificate.objects.filter(company=company).update(not_after=timezone.now() + timedelta(days=3))
    raise_alert(company, "setup_problem", "<b>Wrong</b> password")
    expected = {
        "1 document was rejected": rejected.invoice_number,
        "1 document waits to be sent": unsent.record.legal_number,
        f"A certificate of {company} expires soon": "Expiring",
        str(company): company.tax_id,
    }
    found = troubles(owner)
    assert found.keys() == expected.keys()
    for title, proof in expected.items():
        assert proof in text_of(owner.get(found[title].address))
    page = text_of(owner.get("/admin/"))
    assert "2 days, 23 hours left" in page
    assert "<b>Wrong</b> password" in page


@pytest.mark.parametrize("is_about_company", [True, False])
def test_an_alert_is_put_away_from_the_home_page(owner, signed_in, location, is_about_company):
    about = location.company if is_about_company else location.company.account
    raise_alert(about, "series_shared", "Another system uses the series.")
    seen_by_viewer = text_of(signed_in("viewer").get("/admin/"))
    assert "Another system" in seen_by_viewer
    assert "Mark as dealt with" not in seen_by_viewer
    home = html.fromstring(owner.get("/admin/").content)
    [link] = home.xpath("//a[.='Mark as dealt with']/@href")
    submit(owner, link)
    assert Alert.objects.get().resolved_at
    assert "All is well." in text_of(owner.get("/admin/"))


def test_only_the_operator_learns_why_jobs_stopped(owner, signed_in, location, travel):
    install_schedule()
    now, operator = timezone.now(), signed_in("operator")
    JobRun.objects.create(name="billing", started_at=now, finished_at=now, error="Acme's card")
    assert troubles(owner) == {}
    assert troubles(operator)["The last run of a job failed"].detail == "billing"
    travel(timedelta(minutes=8))
    assert troubles(owner)["Background work has stopped"].address == ""
    stopped = troubles(operator)["Background work has stopped"]
    assert "deliveries" in stopped.detail
    assert "contingency" not in stopped.detail
    assert "Stopped" in text_of(operator.get(stopped.address))


def test_the_operator_changes_and_runs_a_job(signed_in, nudges):
    install_schedule()
    operator, task = signed_in("operator"), PeriodicTask.objects.get(name="lotes")
    submit(operator, address(task), minutes=2)
    operator.post(address(task, "run_now"))
    assert PeriodicTask.objects.get(name="lotes").interval.every == 2
    assert nudges == [("lotes", 0)]
    assert PURPOSES.keys() == JOBS.keys()


def test_figures_net_refunds_and_never_mix_currencies_or_modes(
    owner, api, books, open_location, travel
):
    books.invoice(books.line(10), due_date=str(timezone.localdate() + timedelta(days=1)))
    travel(timedelta(days=3))
    books.post(books.invoice(), "void", reason="Mistake")
    books.pay(books.invoice(books.line(2)), "2.60")
    books.draft()
    Books(api, open_location("italy")).invoice()

    home = owner.get("/admin/").context
    assert (home["currency"], home["sold"]) == ("USD", Decimal("135.60"))
    assert home["sold_today"] == Decimal("22.60")
    assert [amount for _age, amount, _bar in home["ages"]] == [20, 113, 0, 0, 0]
    assert [row[:3] for row in home["countries"]] == [
        ("El Salvador", "$135.60", 4),
        ("Italy", "€12.20", 1),
    ]
    assert owner.get("/admin/?currency=EUR").context["sold"] == Decimal("12.20")

    CompanyFactory(account=api.account, environment="production")
    live = owner.get("/admin/")
    assert (live.context["sold"], "Test data" in text_of(live)) == (0, False)
    assert "Test data" in text_of(owner.get("/admin/?mode=test"))


def test_the_sidebar_leads_to_every_list(signed_in):
    for regime in REGIMES:
        LocationFactory(company__regime=regime)
    entries = (entry for _title, section in SECTIONS for entry in section)
    listed = {page for entry in entries for page in entry.pages}
    reached_from_others = {"contingency.ContingencyEntry"}
    assert {model._meta.label for model in admin.site._registry} - listed == reached_from_others
    operator = signed_in("operator")
    for group in operator.get("/admin/").context["sidebar_navigation"]:
        for item in group["items"]:
            assert operator.get(item["link"]).status_code == 200, item
