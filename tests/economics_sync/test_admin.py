"""The console, as finance staff and owners use it."""

import pytest
from django.contrib.auth.models import Permission
from django.db import connection

from accounts.models import Alert, AuditEntry
from economics_sync.models import EconomicsConnection, EconomicsUpload
from invoicing.models import Invoice
from tests.support.accounts import AccountFactory
from tests.support.browser import screenshot
from tests.support.console import act_on, address, text_of


@pytest.fixture
def failed(economic, books, run_job):
    """An upload that e-conomic refused, and would take now."""
    economic.change_agreement(customers=[])
    books.invoice()
    run_job("economics")
    economic.change_agreement(customers=[1])
    return EconomicsUpload.objects.get()


def test_finance_reads_the_error_and_retries(failed, signed_in, economic):
    finance = signed_in("finance")
    listing = address(EconomicsUpload)
    mine = {"status__exact": "FAILED", "company__id__exact": failed.company_id}
    assert "Customer '1' not found." in text_of(finance.get(listing, mine))
    assert str(failed.invoice) in text_of(finance.get(listing, {"q": str(failed.invoice).lower()}))
    assert str(failed.invoice) not in text_of(finance.get(listing, {"status__exact": "SUCCESS"}))
    assert "It waits for you." in text_of(finance.get(address(failed)))

    page = text_of(finance.post(address(failed, "retry"), follow=True))
    assert "1 of 1 uploads succeeded." in page
    assert f"Voucher 1 was created. {finance.user.username}" in page
    assert "Retry now" not in page
    entry = AuditEntry.objects.get(target_id=str(failed.id))
    assert (entry.action, entry.actor_id) == ("economics_upload.retried", str(finance.user.id))


def test_invoices_are_retried_one_by_one_or_together(failed, signed_in, economic, books):
    finance = signed_in("finance")
    assert "Customer '1' not found." in text_of(finance.get(address(failed.invoice)))
    page = finance.post(address(failed.invoice, "retry_economics"), follow=True)
    assert "1 of 1 uploads succeeded." in text_of(page)

    economic.configure(withholdingAccount=None)
    books.invoice(), books.invoice(books.line(20), country_data={"retention": True})
    page = text_of(act_on(finance, list(Invoice.objects.all()), "retry_economics_selected"))
    assert "1 of 2 uploads succeeded. The tax IVA_RETENIDO has no account." in page


def test_retrying_has_its_own_permission(failed, signed_in):
    buttons = (address(failed, "retry"), address(failed.invoice, "retry_economics"))
    for role in ("viewer", "accountant"):
        person = signed_in(role)
        assert "Retry now" not in text_of(person.get(address(failed)))
        assert [person.post(each).status_code for each in buttons] == [403, 403]
        act_on(person, [failed], "retry_selected")
        act_on(person, [failed.invoice], "retry_economics_selected")
    stranger = signed_in("owner", account=AccountFactory())
    assert [stranger.post(each).status_code for each in buttons] == [404, 404]
    assert failed.attempts.count() == 1

    person.user.user_permissions.add(Permission.objects.get(codename="retry_economicsupload"))
    assert "1 of 1 uploads succeeded." in text_of(act_on(person, [failed], "retry_selected"))


def test_a_large_selection_is_queued_and_the_list_costs_the_same(
    failed, signed_in, location, sell, economic, run_job, nudges
):
    def queries():
        count = []
        with connection.execute_wrapper(lambda run, *rest: count.append(1) or run(*rest)):
            finance.get(address(EconomicsUpload))
        return len(count)

    finance = signed_in("finance")
    for_one = min(queries(), queries())
    for _ in range(20):
        sell(location, timeout=0)
    assert queries() <= for_one

    page = act_on(finance, list(EconomicsUpload.objects.all()), "retry_selected")
    assert "Uploads queued for the background: 21." in text_of(page)
    assert not economic.vouchers()
    assert ("economics", 0) in nudges
    assert AuditEntry.objects.filter(action="economics_upload.retried").count() == 21
    run_job("economics", force=False)
    assert len(economic.vouchers()) == 21


def test_a_missing_voucher_is_left_or_uploaded_again(economic, books, run_job, signed_in):
    books.invoice()
    run_job("economics")
    economic.do("delete")
    run_job("economics_states")
    finance, button = signed_in("finance"), address(EconomicsUpload.objects.get(), "upload_again")
    assert Alert.objects.filter(resolved_at=None)
    finance.post(address(EconomicsUpload.objects.get(), "let_go"))
    run_job("economics_states", "economics_attachments")
    assert not Alert.objects.filter(resolved_at=None)
    assert EconomicsUpload.objects.get().attachment_status == "SKIPPED"

    assert "in the books twice" in text_of(finance.get(button))
    finance.post(button)
    run_job("economics", force=False)
    assert len(economic.vouchers()) == 1


def test_the_connection_is_kept_by_those_who_may(signed_in, location, books):
    owner, accountant = signed_in("owner"), signed_in("accountant")
    chosen = {"company": location.company_id}
    assert (
        accountant.post(address(EconomicsConnection, "connect_sandbox"), chosen).status_code == 403
    )
    page = owner.post(address(EconomicsConnection, "connect_sandbox"), chosen, follow=True)
    assert "(agreement 1000001) works." in text_of(page)
    row = EconomicsConnection.objects.get()

    def do(person, action, **data):
        return text_of(person.post(address(row, action), data, follow=True))

    do(accountant, "map_tax", rate="13", sales_vat_code="U99")
    do(accountant, "map_client", client_id=books.client.id, customer_number=7)
    page = do(accountant, "map_supplier", tax_id="b-12", supplier_number=3)
    assert all(each in page for each in ("13 % U99", f"{books.client} 7", "B12 3"))
    assert "Give a code, a rate, or both." in do(accountant, "map_tax", sales_vat_code="U13")
    assert "The VAT code U99 is unknown" in do(signed_in("finance"), "test")
    assert "B12" not in do(accountant, "unmap", mapping=f"suppliers {row.suppliers.get().id}")
    numbers = {"revenue_account": 1010, "receivable_account": 5600, "default_customer_number": 1}
    assert "Paused" in do(accountant, "edit", journal_number=2, paused="on", **numbers)
    assert "Journal: 1 → 2" in text_of(owner.get(address(row, "history")))

    for view in (None, "history", "replace_tokens", "edit"):
        assert row.app_secret_token.encode() not in owner.get(address(row, view)).content
    assert accountant.post(address(row, "replace_tokens")).status_code == 403
    tokens = {"app_secret_token": "a b", "agreement_grant_token": "c"}
    assert "Paste the token alone" in do(owner, "replace_tokens", **tokens)
    assert "refused the tokens" in do(
        owner, "replace_tokens", **{**tokens, "app_secret_token": "a"}
    )
    assert "disconnected" in do(owner, "disconnect")


def test_an_owner_connects_and_an_upload_is_mended_in_a_browser(visit, books, sandbox, run_job):
    agreement = sandbox.control("POST", "economic/agreements", {"vatRates": [13]})
    page = visit(address(EconomicsConnection, "connect"))
    page.locator("[name=company]").select_option(str(books.location.company_id))
    for name, value in {
        "app_secret_token": f" {agreement['appSecretToken']} ",
        "agreement_grant_token": agreement["agreementGrantToken"],
        "journal_number": "1",
        "revenue_account": "1010",
        "receivable_account": "5600",
        "default_customer_number": "1",
    }.items():
        page.locator(f"[name={name}]").fill(value)
    screenshot(page, "economic-connect")
    page.get_by_role("button", name="Connect", exact=True).click()
    page.get_by_text("No tax has a VAT code for sales yet.").wait_for()

    books.invoice()
    run_job("economics")
    row = EconomicsConnection.objects.get()
    page.goto(address(EconomicsUpload))
    page.get_by_text("The tax IVA at 13 % has no VAT code.").wait_for()
    screenshot(page, "economic-uploads")

    page.goto(address(row, "map_tax"))
    page.locator("[name=rate]").fill("13")
    page.locator("[name=sales_vat_code]").fill("U13")
    page.get_by_role("button", name="Save").click()
    page.goto(address(row, "map_client"))
    page.locator(".select2-selection").click()
    page.get_by_role("option", name=books.client.legal_name).click()
    page.locator("[name=customer_number]").fill("2")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("cell", name=books.client.legal_name).wait_for()
    screenshot(page, "economic-connection")

    page.goto(address(EconomicsUpload.objects.get()))
    page.get_by_role("button", name="Retry now").click()
    page.get_by_text("1 of 1 uploads succeeded.").wait_for()
    screenshot(page, "economic-upload")
