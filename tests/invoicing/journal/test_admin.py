import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from adapters.france.archive import verify_archive
from invoicing.journal.models import JournalArchive, JournalEntry, JournalReport
from tests.support.accounts import AccountFactory
from tests.support.console import address, text_of
from tests.support.france import line, paris

MODELS = (JournalEntry, JournalArchive, JournalReport)


@pytest.fixture
def month(shop, travel, sandbox):
    """A closed December, whose report was rejected."""
    sale = shop.sell(line("10"), line("5", "5.5"))
    shop.act(201, sale, "duplicates", reason="<b>Bourrage</b>")
    travel(paris(2028, 1, 1, 9))
    sandbox.set("france", "reject", count=1)
    shop.run_job("closings")


def test_a_closing_is_made_and_read_in_words(shop, signed_in):
    shop.sell(line("10"), payment_method="cash")
    form = {"till": shop.location.points_of_sale.get().id}
    assert signed_in("viewer").post(address(JournalEntry, "close_day"), form).status_code == 403

    reply = signed_in("accountant").post(address(JournalEntry, "close_day"), form, follow=True)

    for words in ("Daily closing 1", "less returns 12,00 €", "20 % 10,00 € 2,00 €", "Cash 12,00 €"):
        assert words in text_of(reply)


def test_an_archive_is_made_checked_and_downloaded(shop, month, signed_in):
    client, create = signed_in("accountant"), address(JournalArchive, "create")
    form = {"till": shop.location.points_of_sale.get().id, "ends_on": "2027-12-31"}
    assert "at most one year" in text_of(client.post(create, {**form, "starts_on": "2020-01-01"}))

    assert "17,28 €" in text_of(
        client.post(create, {**form, "starts_on": "2027-01-01"}, follow=True)
    )

    archive = JournalArchive.objects.latest("created_at")
    assert "is right" in text_of(client.get(address(archive, "recheck"), follow=True))
    assert verify_archive(client.get(address(archive, "download")).content) == []


def test_a_rejected_report_says_why_and_is_sent_again(month, signed_in):
    client, report = signed_in("accountant"), JournalReport.objects.get()
    page = text_of(client.get(address(report)))
    assert "n'a pas pu être traitée" in page
    assert "Goods 5,5 % 5,00 € 0,28 € 5,28 €" in page

    assert "Pending" in text_of(client.post(address(report, "send"), follow=True))


def test_every_page_opens_for_its_tenant_alone(month, signed_in):
    client, stranger = signed_in("viewer"), signed_in(account=AccountFactory())

    for model in MODELS:
        assert "Dec" in text_of(client.get(address(model)))
        assert "2027" not in text_of(stranger.get(address(model)))
        for row in model.objects.all():
            assert b"<b>Bourrage" not in client.get(address(row)).content
            assert "{" not in text_of(client.get(address(row)))
        assert stranger.get(address(row)).status_code == 404


def test_lists_use_a_fixed_number_of_queries(shop, month, signed_in, travel):
    def count():
        client = signed_in()
        with CaptureQueriesContext(connection) as queries:
            for model in MODELS:
                text_of(client.get(address(model)))
        return len(queries)

    count()
    before = count()
    shop.act(201, shop.sell(), "duplicates")
    travel(paris(2028, 2, 1, 9))
    shop.run_job("closings")

    assert count() == before
