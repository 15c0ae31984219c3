"""A day's work in Chromium, from the home page on and by what is written on the screen."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from adapters.el_salvador.profile import PROFILE
from adapters.el_salvador.regime import ElSalvador
from economics_sync import sample
from tests.support.accounts import UserFactory
from tests.support.browser import screenshot


def click(page, name):
    main = page.locator("#main, .login")
    named = {"name": name, "exact": True}
    main.get_by_role("button", **named).or_(main.get_by_role("link", **named)).first.click()


def sees(page, *texts):
    for text in texts:
        expect(page.locator("#main")).to_contain_text(text)


def look_up(page, field, typed, found):
    page.locator(f"[name={field}] + .select2").click()
    page.keyboard.type(typed)
    page.locator(".select2-results__option", has_text=found).click()


def go_home(page):
    page.get_by_role("link", name="Home").click()


def test_set_up_a_location_and_sell(visit, account, sandbox):
    user = UserFactory(account=account)
    page = visit(role=None)
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill("correct horse battery")
    screenshot(page, "login")
    page.keyboard.press("Enter")
    click(page, "Set up a location")
    page.get_by_label("El Salvador").check()
    click(page, "Continue")
    click(page, "Open the location")
    sees(page, "is ready to sell")

    go_home(page)
    click(page, "Till sale")
    page.get_by_label("description").fill("Espresso")
    page.get_by_label("unit price").fill("2.50")
    click(page, "Sell")
    sees(page, "Ministerio de Hacienda accepted", "$2.83", "Test data")
    assert len(sandbox.documents("hacienda")) == 1


def test_draft_to_paid(visit, books):
    page = visit(role="accountant")
    click(page, "New invoice")
    look_up(page, "client", "distrib", "Distribuidora de Ejemplo")
    look_up(page, "lines-0-product", books.product.sku, books.product.name)
    expect(page.get_by_label("description")).to_have_value(books.product.name)
    page.get_by_label("quantity").fill("4")
    page.get_by_label("unit price").fill("20")
    for text in ("A mistake", "Delivery"):
        click(page, "Add a line")
        page.get_by_label("description").last.fill(text)
    page.get_by_label("unit price").last.fill("10")
    page.get_by_label("Remove the line").nth(1).click()
    screenshot(page, "write")
    click(page, "Save draft")
    sees(page, "Draft", "$101.70")

    click(page, "Finalize")
    sees(page, "cannot be changed")
    click(page, "Finalize")
    sees(page, "Accepted", "Unpaid", "Comprobante de crédito fiscal")
    click(page, "Record a payment")
    click(page, "Record a payment")
    sees(page, "Payment recorded", re.compile(r"Balance due\s*\$0.00"))
    screenshot(page, "invoice")
    with page.expect_download() as download:
        click(page, "PDF")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    assert books.balance == 0


def test_watch_an_outage_recover(visit, location, sandbox, sell, run_job, monkeypatch):
    monkeypatch.setattr(ElSalvador, "profile", replace(PROFILE, quick_retries=(0, 0)))
    sandbox.set("hacienda", "down")
    sell(location)
    sell(location)
    page = visit(role="accountant")
    sees(page, "Outage at", "2 documents wait to be sent")
    click(page, "Follow the outage")
    sees(page, "0 of 2")

    sandbox.set("hacienda", "up")
    click(page, "Close the outage")
    click(page, "Close the outage")
    go_home(page)
    sees(page, "is being reported", re.compile(r"23\shours, \d+\sminutes left"))
    click(page, "Follow the outage")
    click(page, "Run recovery now")
    sees(page, "Recovery has started")
    run_job("deliveries", "contingency", "lotes")
    page.reload()
    sees(page, "2 of 2", "nothing is left to do")
    go_home(page)
    sees(page, "All is well.")


def test_mend_a_rejection(visit, books, sandbox):
    sandbox.set("hacienda", "reject", count=1)
    number = books.invoice()["invoice_number"]
    page = visit(role="accountant")
    click(page, "Review and correct")
    click(page, number)
    sees(page, "rejected this document")
    screenshot(page, "rejected")
    click(page, "Correct and resend")
    page.get_by_label("Legal name").fill("Distribuidora Corregida, S.A.")
    screenshot(page, "correct")
    click(page, "Correct and resend")
    sees(page, f"accepted {number}", "Distribuidora Corregida", "Version 2")
    go_home(page)
    sees(page, "All is well.")


def test_retry_a_failed_upload_as_finance_staff(visit, books, sandbox, run_job):
    sample.connect(books.location.company)
    number = books.invoice()["invoice_number"]
    sandbox.set("economic", "down")
    run_job("economics")
    sandbox.set("economic", "up")
    page = visit(role="finance")
    sees(page, "1 upload to e-conomic failed")
    click(page, "Review and retry")
    page.get_by_role("link", name=number).click()
    click(page, "Retry now")
    sees(page, "Uploaded")
    go_home(page)
    sees(page, "All is well.")
    assert len(sandbox.documents("economic")) == 1
