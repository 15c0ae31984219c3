"""Whose country the operator's console follows."""

from datetime import UTC, datetime

import pytest

from accounts.models import Mail, User
from accounts.notifications.mail import queue_mail
from invoicing.models import Invoice
from tests.support.console import address, text_of


@pytest.fixture
def operator(signed_in):
    client = signed_in("operator")
    User.objects.filter(id=client.user.id).update(language="es")
    return client


@pytest.fixture
def mailed_sale(sell):
    def make(location):
        invoice = Invoice.objects.get(id=sell(location, timeout=0)["id"])
        queue_mail("receipt", invoice, "ana@example.com")
        Mail.objects.update(created_at=datetime(2026, 1, 15, 9, 48, tzinfo=UTC))
        return invoice

    return make


def test_the_operator_reads_amounts_and_times_as_the_shop_does(operator, location, mailed_sale):
    invoice = mailed_sale(location)
    for page in ("/admin/", address(Invoice), address(invoice)):
        assert "$2.83" in text_of(operator.get(page))
    for page in (address(invoice), address(Mail), address(Mail.objects.get())):
        assert "15 ene 2026, 03:48" in text_of(operator.get(page))


def test_a_shop_in_another_country_keeps_its_own_formats_and_clock(
    operator, owner, open_location, mailed_sale
):
    open_location("verifactu")
    invoice = mailed_sale(open_location("el_salvador"))
    assert "$2.83" in text_of(operator.get(address(invoice)))
    assert "15 ene 2026, 03:48" in text_of(operator.get(address(invoice)))
    assert "03:48 CST" in text_of(operator.get(address(Mail)))
    for page in (address(invoice), address(Mail)):
        assert "03:48 CST" in text_of(owner.get(page))
