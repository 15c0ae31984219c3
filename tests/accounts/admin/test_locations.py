import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import AuditEntry, Certificate, Company, Location
from adapters.registry import REGIMES
from invoicing.models import FiscalRecord
from tests.accounts.admin.pages import errors_of, form_at, submit
from tests.support.console import address, text_of

SALVADORAN = {"name": "Centro", "legal_name": "Café Real", "tax_id": "0614-010190-101-5"}


def opening(regime, environment="sandbox"):
    return reverse("admin:setup_location", args=[regime, environment])


@pytest.mark.parametrize("regime", REGIMES)
def test_the_suggested_sandbox_location_sells_and_its_forms_change_nothing_unasked(
    signed_in, sandbox, run_job, regime
):
    owner = signed_in()
    assert "is ready to sell" in text_of(submit(owner, opening(regime)))
    location = Location.objects.get()
    assert location.company.regime == regime
    owner.post(address(location, "test_sale"))
    run_job("deliveries")
    assert FiscalRecord.objects.get().state in ("accepted", "submitted")
    assert "took the credentials" in text_of(
        owner.post(address(location, "test_connection"), follow=True)
    )
    for row in (location, location.company, location.points_of_sale.get()):
        assert "The changes are saved" in text_of(submit(owner, address(row, "edit")))
    assert not AuditEntry.objects.filter(action__endswith=".updated").exists()


def test_a_production_location_takes_its_settings_and_shows_what_is_missing(signed_in):
    owner, url = signed_in(), opening("el_salvador", "production")
    assert not form_at(owner, url).fields["legal_name"]
    typed = {**SALVADORAN, "country_config_nrc": "765432", "country_config_api_password": " pw "}
    page = text_of(submit(owner, url, **typed))
    company = Company.objects.get()
    assert (company.live, company.country_config["nrc"]) == (True, "765432")
    assert company.secrets == {"api_password": " pw "}
    assert "cannot sell until you upload a certificate" in page
    assert "API password Stored" in page
    assert "Make a test sale" not in page


@pytest.mark.parametrize(
    "typed", [{"tax_id": "12"}, {"country_config_nrc": "x"}, {"country_config_district": "Mordor"}]
)
def test_a_refusal_lands_on_its_field_and_keeps_all_but_the_secrets(signed_in, typed):
    given = {**SALVADORAN, "country_config_api_password": "hunter2", **typed}
    response = submit(signed_in(), opening("el_salvador", "production"), **given)
    assert errors_of(response).keys() == typed.keys()
    assert "Café Real" in response.text
    assert "hunter2" not in response.text
    assert not Company.objects.exists()


def test_the_operator_says_whose_location_it_is_and_an_owner_cannot(signed_in, account, other_api):
    url, theirs = opening("el_salvador", "production"), other_api.account
    submit(signed_in("operator"), url, **SALVADORAN, account=theirs.id)
    signed_in().post(url, {**SALVADORAN, "account": theirs.id})
    assert [each.account for each in Company.objects.order_by("id")] == [theirs, account]


def test_credentials_are_kept_replaced_or_removed_and_never_shown(signed_in, open_location):
    owner, location = signed_in(), open_location()
    url, company = address(location, "credentials"), location.company
    before = dict(company.secrets)
    submit(owner, url, country_config_api_password="a wrong one")
    company.refresh_from_db()
    assert company.secrets == {**before, "api_password": "a wrong one"}
    tested = owner.post(address(location, "test_connection"), follow=True)
    assert "The set-up needs attention" in text_of(tested)
    for page in (url, address(location), address(company), address(company, "history")):
        assert not any(secret in owner.get(page).text for secret in company.secrets.values())
    submit(owner, url, remove="key_password")
    company.refresh_from_db()
    assert company.secrets == {"api_password": "a wrong one"}


def test_a_setting_that_sales_need_is_missed_before_the_first_sale(signed_in, open_location):
    owner, location = signed_in(), open_location()
    assert "NRC" not in text_of(owner.get(address(location)))
    submit(owner, address(location.company, "edit"), country_config_nrc="")
    assert "“NRC”" in text_of(owner.get(address(location)))
    tested = owner.post(address(location, "test_connection"), follow=True)
    assert "The set-up needs attention" in text_of(tested)


def test_settings_are_changed_and_emptied(signed_in, open_location):
    owner, company = signed_in(), open_location("argentina").company
    typed = {"country_config_activity_start": "2020-03-01", "country_config_mipyme": "true"}
    assert "Mar 1, 2020" in text_of(submit(owner, address(company, "edit"), **typed))
    submit(owner, address(company, "edit"), country_config_activity_start="")
    company.refresh_from_db()
    assert company.country_config["mipyme"] is True
    assert "activity_start" not in company.country_config


@pytest.mark.parametrize("sample", ["el_salvador", "bizkaia"])
def test_a_company_gains_a_location_and_a_till_that_sell(signed_in, open_location, sell, sample):
    owner, first = signed_in(), open_location(sample)
    place = {name: getattr(first, name) for name in ("street", "city", "postal_code", "region")}
    submit(owner, address(first.company, "add_location"), name="Norte", **place)
    second = first.company.locations.get(name="Norte")
    submit(owner, address(second, "add_till"), name="Bar")
    sell(second, point_of_sale_id=second.points_of_sale.get(name="Bar").id)
    owner.post(address(second, "switch_off"))
    assert not Location.objects.get(id=second.id).active


def test_a_certificate_is_uploaded_replaced_and_removed(signed_in, open_location, sandbox):
    owner, location = signed_in(), open_location("argentina")
    first = Certificate.objects.get()
    subject = f"serialNumber=CUIT {location.company.tax_id},CN=renewed"
    pem = sandbox.control("POST", "certificates", {"subject": subject, "days": 20})
    url = address(location, "upload_certificate")
    refused = submit(owner, url, certificate=SimpleUploadedFile("photo.p12", b"\xff\xd8"))
    assert "not a PKCS#12" in errors_of(refused)["certificate"]
    page = submit(owner, address(first, "replace"), certificate=SimpleUploadedFile("a.pem", pem))
    assert "Expiring" in text_of(page)
    assert "PRIVATE KEY" not in page.text
    assert "Out of use" in text_of(owner.get(address(first)))
    owner.post(address(Certificate.objects.get(replaced_at=None), "remove"))
    assert "None yet" in text_of(owner.get(address(location)))
