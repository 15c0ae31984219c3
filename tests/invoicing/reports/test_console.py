from django.urls import reverse

from invoicing.reports import screen
from invoicing.reports.admin import PAGES
from invoicing.reports.sales import GROUPINGS
from tests.support.accounts import AccountFactory
from tests.support.console import address, text_of


def open_report(user, page, **query):
    return user.get(reverse(f"admin:{page}_report"), query)


def test_every_report_shows_this_month_and_downloads(books, signed_in):
    books.invoice(books.line(100))
    viewer = signed_in("viewer")

    for page in PAGES:
        assert "130.00" in text_of(open_report(viewer, page, name="taxpayers")), page
        assert b"130.00" in open_report(viewer, page, name="taxpayers", format="csv").content
    for group_by in GROUPINGS:
        assert "$1,130.00" in text_of(open_report(viewer, "sales", group_by=group_by))
    assert "Only Distribuidora" in text_of(
        viewer.get(address(books.client, "statement"), follow=True)
    )


def test_the_dates_narrow_it(books, signed_in):
    books.invoice()
    viewer = signed_in("viewer")

    past = open_report(viewer, "sales", start_date="2020-01-01", end_date="2020-01-31")
    assert "nothing to report" in text_of(past)
    assert "ends before it starts" in text_of(open_report(viewer, "taxes", end_date="2020-01-01"))


def test_totals_cover_the_rows_that_are_not_shown(books, signed_in, monkeypatch):
    monkeypatch.setattr(screen, "ROWS_SHOWN", 1)
    shown, hidden = books.invoice(), books.invoice()

    text = text_of(open_report(signed_in(), "sales", group_by="invoice"))

    assert (shown["invoice_number"] in text, hidden["invoice_number"] in text) == (True, False)
    assert "$22.60" in text


def test_another_account_gets_nothing(books, signed_in):
    books.invoice()
    stranger = signed_in(account=AccountFactory())
    query = {"company": books.location.company_id, "client": books.client.id, "format": "csv"}

    for page in PAGES:
        for reply in (open_report(stranger, page), open_report(stranger, page, **query)):
            assert "11.30" not in text_of(reply)
