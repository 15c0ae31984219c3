"""An adapter's sentence reaches a reader in Spanish, while the account and its API use English."""

from decimal import Decimal

import pytest
from django.utils import translation

from accounts import console
from accounts.alerts import raise_alert
from accounts.models import Account, Alert, User
from adapters.errors import Invalid
from adapters.messages import Message, joined
from adapters.profile import Field, clean_fields
from contingency.models import ContingencyPeriod
from invoicing.imports.faults import in_row
from invoicing.inbound.models import AuthorityNotification
from invoicing.journal.models import JournalEntry
from invoicing.models import FiscalRecord, RecordVersion
from tests.console.forms import stored
from tests.invoicing.inbound.test_admin import upload
from tests.invoicing.journal.test_tampering import altered, forced
from tests.support.books import Books
from tests.support.console import address, text_of
from tests.support.france import Shop
from tests.support.sdi import notification, rejection
from tests.support.selling import record_of

ACTIVITY = Field(name="activity", label="Activity", label_es="", type=Decimal, required=True)


@pytest.fixture
def reader(owner):
    User.objects.filter(id=owner.user.id).update(language="es")
    return owner


@pytest.fixture
def read(reader):
    return lambda page: text_of(reader.get(page if isinstance(page, str) else address(page)))


def in_spanish(text):
    with translation.override("es"):
        return console.translated(text)


@pytest.mark.parametrize(
    ("value", "english", "spanish"),
    [
        (None, "Activity is required.", "Falta el dato «Actividad económica»."),
        (
            "x",
            "Activity: Give a decimal number.",
            "Actividad económica: Indique un número decimal.",
        ),
    ],
)
def test_a_fields_label_is_translated_within_the_sentence(value, english, spanish):
    with pytest.raises(Invalid) as refusal:
        clean_fields([ACTIVITY], {"activity": value}, path="country_config")
    assert (console.translated(refusal.value), in_spanish(refusal.value)) == (english, spanish)


@pytest.mark.parametrize("typed", ["Activity", "Void it.", "%(choices)s %d {0}"])
def test_what_a_user_typed_stays_as_it_is(typed):
    message = Message("Give one of: %(choices)s.", choices=typed)
    assert in_spanish(message) == f"Indique uno de estos valores: {typed}."


def test_a_plain_string_is_translated_only_as_a_whole():
    assert in_spanish("Give a decimal number.") == "Indique un número decimal."
    for text in ("", "Give one of: nit.", "100 % new. Give a decimal number."):
        assert in_spanish(text) == text


def test_a_drafts_warning(books, read):
    draft = books.draft(books.line(tax_rate=Decimal("0.19")))
    assert books.read(draft)["warnings"] == [
        {
            "field": "line_items[0].tax_rate",
            "code": "tax_rate_invalid",
            "message": "El Salvador has no such rate. Give 0 or 0.13, not 0.19.",
        }
    ]
    assert "no tiene esa tasa. Indique 0 o 0.13, no 0.19." in read(stored(draft))


def test_a_records_last_error(api, open_location, sandbox, read):
    books = Books(api, open_location("italy"))
    sandbox.set("sdi", "down", count=1)
    invoice = stored(books.invoice())
    english = "sdi gave no usable reply (HTTP 503)."
    assert invoice.record.last_error == english
    for page in (invoice, address(FiscalRecord)):
        assert "sdi no dio una respuesta válida (HTTP 503)." in read(page)

    # As 1.0.0 stored it, and as a program that knows only the text column changes it.
    FiscalRecord.objects.update(last_error="The SdI received an empty file.")
    assert in_spanish("The SdI received an empty file.") in read(invoice)
    FiscalRecord.objects.update(last_error=english, kept_messages=None)
    assert english in read(invoice)


def test_the_alert_of_a_setup_problem(location, sell, api, run_job, read):
    api.patch(f"/v1/locations/{location.id}", {"country_config": {"api_password": "wrong"}})
    sell(location)
    run_job("deliveries")
    assert Alert.objects.get().message.startswith("Hacienda refused the login: ")
    for page in ("/admin/", address(Alert)):
        assert "Hacienda rechazó el acceso: " in read(page)


def test_an_alert_is_stored_in_the_accounts_language_and_shown_in_the_readers(account, owner):
    Account.objects.update(language="es")
    User.objects.update(language="en")
    account.refresh_from_db()
    raise_alert(account, "setup_problem", Message("ARCA refused: %(reason)s", reason="600"))
    assert Alert.objects.get().message == "ARCA lo rechazó: 600"
    assert "ARCA refused: 600" in text_of(owner.get(address(Alert)))


def test_the_last_error_of_an_outage(location, sell, sandbox, run_job, read):
    sandbox.set("hacienda", "down")
    sell(location)
    run_job("deliveries", "deliveries", "deliveries", "contingency")
    period = ContingencyPeriod.objects.get()
    assert period.last_error == "hacienda gave no usable reply (HTTP 503)."
    assert "Hacienda no dio una respuesta válida (HTTP 503)." in read(period)


def test_notifications_and_the_remarks_that_they_leave(open_location, sell, reader, read):
    shop = open_location("italy", channel="by_hand")
    sales = [sell(shop), sell(shop)]
    undelivered = notification(sales[1], "NotificaMancataConsegna")
    told = upload(reader, b"%PDF", rejection(sales[0], "00311"), undelivered)
    assert "1.xml: XML mal formado: " in told
    assert "Rechazada (00311)." in told
    assert "Rechazada (00311)." in read(AuthorityNotification.objects.get(kind="NS"))

    record, english = record_of(sales[1]), "Issued, but not delivered. Give the buyer a copy."
    assert record.remarks == [{"code": "MC", "message": english}]
    page = read(record.invoice)
    assert in_spanish(english) in page
    assert english not in page


def test_the_faults_that_a_signed_closing_reports(api, open_location, sell, run_job, read):
    shop = Shop(api, open_location("france"), sell, run_job)
    shop.sell()
    ticket = RecordVersion.objects.get()
    with forced(ticket, content=altered(ticket.content)):
        shop.post("closings")

    closing, fault = (
        JournalEntry.objects.get(register="day"),
        "Its data differ from the signed text.",
    )
    assert closing.entry.faults == (f"ticket 1: {fault}",)
    for page in (closing, "/admin/"):
        assert f"ticket 1: {in_spanish(fault)}" in read(page)
        assert fault not in read(page)


def test_an_imports_fault():
    refusal = joined([Message("Give at most %(most)s characters.", most=120), "x"])
    with translation.override("es"):
        problem = in_row(3, "Nombre", "invalid", refusal)
    assert problem.message == "Fila 3, columna Nombre: Indique como máximo 120 caracteres. x"
