"""`fiscal verify` must find what someone with full database rights has changed."""

import pytest
from django.db import connection

from invoicing import checks
from invoicing.ledger.checks import balances
from tests.support.books import Books

VERSIONS = "invoicing_recordversion"
TAMPERING = {
    f"UPDATE {VERSIONS} SET content = convert_to(replace(convert_from(content, 'UTF8'), "
    "'12.10', '11.10'), 'UTF8') WHERE position = 2": checks.records,
    f"DELETE FROM {VERSIONS} WHERE position = 2": checks.records,
    f"DELETE FROM {VERSIONS} WHERE position = 3": checks.records,
    "DELETE FROM invoicing_fiscalrecord WHERE sequence_number = 2": checks.numbers,
    "UPDATE invoicing_counter SET value = 2": checks.numbers,
    "UPDATE invoicing_invoice SET total = total + 1": balances,
    "DELETE FROM invoicing_payment": balances,
    "UPDATE invoicing_client SET current_balance = 0": balances,
    "UPDATE invoicing_product SET stock_quantity = 12345": balances,
}


@pytest.mark.parametrize("sample", ["verifactu", "araba"])
def test_tampering_is_found(api, open_location, sample):
    books = Books(api, open_location(sample))
    for _ in range(3):
        books.pay(books.invoice(), "1.00")
    assert [*checks.records(), *checks.numbers(), *balances()] == []

    for statement, check in TAMPERING.items():
        with connection.cursor() as cursor:
            cursor.execute(f"BEGIN; SET LOCAL session_replication_role = replica; {statement}")
            faults = list(check())
            cursor.execute("ROLLBACK")
        assert faults, statement
