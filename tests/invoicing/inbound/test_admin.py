"""A taxpayer with no accredited channel works from the console."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from invoicing.inbound.models import AuthorityNotification, FileToSend
from invoicing.models import Invoice
from tests.support.console import act_on, address, text_of
from tests.support.sdi import notification, rejection
from tests.support.selling import record_of


@pytest.fixture
def sales(open_location, sell):
    shop = open_location("italy", channel="by_hand")
    return [sell(shop), sell(shop)]


def row_of(sale):
    return FileToSend.objects.get(invoice=sale["id"])


def upload(client, *contents):
    files = [SimpleUploadedFile(f"{n}.xml", each) for n, each in enumerate(contents, 1)]
    return text_of(
        client.post(address(FileToSend, "upload"), {"notifications": files}, follow=True)
    )


def waiting(client):
    rows = client.get(address(FileToSend)).context["cl"].result_list
    return [(str(row.invoice_id), bool(row.downloaded_at)) for row in rows]


def test_files_are_downloaded_under_their_names_alone_or_together(sales, signed_in):
    accountant, rows = signed_in("accountant"), [row_of(each) for each in sales]
    files = {f"{row.fiscal_id}.xml": bytes(row.version.content) for row in rows}

    one = accountant.post(address(rows[0], "download"))
    assert one.content == files[one["Content-Disposition"].split('"')[1]]
    assert [is_downloaded for _, is_downloaded in waiting(accountant)] == [True, False]
    archive = ZipFile(BytesIO(act_on(accountant, rows, "download_selected").content))
    assert {name: archive.read(name) for name in archive.namelist()} == files
    assert rows[1].fiscal_id in text_of(accountant.get(address(rows[1])))


def test_each_uploaded_file_gets_its_own_answer(sales, signed_in):
    accountant = signed_in("accountant")
    told = upload(accountant, b"%PDF", notification(sales[0]), b"", rejection(sales[1], "00311"))

    for words in ("1.xml: Not well-formed", "Issued and delivered", "3.xml:", "Rejected (00311)"):
        assert words in told
    assert [record_of(each).state for each in sales] == ["accepted", "rejected"]
    assert "required" in upload(accountant)
    kept = AuthorityNotification.objects.get(kind="RC")
    for page in (address(AuthorityNotification), address(kept)):
        assert "Delivered" in text_of(accountant.get(page))
    assert accountant.get(address(kept, "download")).content == notification(sales[0])


def test_an_invoices_own_page_takes_its_notification_and_then_shows_it(sales, signed_in):
    accountant, invoice = signed_in("accountant"), Invoice.objects.get(id=sales[0]["id"])
    button = address(invoice, "upload_notification")
    assert button in accountant.get(address(invoice)).text

    form = {"notifications": SimpleUploadedFile("n.xml", notification(sales[0]))}
    page = accountant.post(button, form, follow=True)
    assert "Notification: Delivered" in text_of(page)
    assert button not in page.text


def test_a_note_waits_for_its_invoice_and_a_correction_is_a_new_file(sales, api, signed_in):
    owner, (first, second) = signed_in(), sales
    refund = api.post(f"/v1/transactions/{first['id']}/refunds", {}).json()
    owner.post(address(row_of(second), "download"))
    assert waiting(owner) == [(first["id"], False), (second["id"], True)]

    upload(owner, notification(first), rejection(second, "00311"))
    api.post(f"/v1/transactions/{second['id']}/correct", {})
    assert waiting(owner) == [(second["id"], False), (refund["id"], False)]


def test_a_viewer_and_another_account_change_nothing(sales, signed_in, other_api, open_location):
    open_location("italy", owner=other_api.account)
    stranger = signed_in(account=other_api.account)

    assert signed_in("viewer").get(address(FileToSend, "upload")).status_code == 403
    assert "none of your documents" in upload(stranger, notification(sales[0]))
    assert stranger.post(address(row_of(sales[0]), "download")).status_code == 404
    assert (waiting(stranger), record_of(sales[0]).state) == ([], "pending")
