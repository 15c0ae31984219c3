"""Tests a connection: everything that it names must exist in e-conomic and fit its use."""

from collections.abc import Iterable, Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from adapters.errors import ServiceError
from economics_sync.books import Books
from economics_sync.composing import vat_code_for
from economics_sync.failures import Blocked, failure_of
from economics_sync.models import EconomicsConnection
from invoicing.catalogue.companies import today_at

SECONDS = 25


def check_connection(actor: Actor, connection: EconomicsConnection) -> list[str]:
    """What is wrong, in sentences. Writes nothing to e-conomic."""
    books = Books(connection, budget=SECONDS)
    problems: list[str] = []
    try:
        agreement = books.agreement
        connection.agreement_number, connection.agreement_name = agreement.number, agreement.name
        for check in (_journal, _year, _accounts, _vat_codes, _parties):
            problems.extend(check(books))
    except ServiceError as error:
        problems.append(failure_of(error).message)
    connection.tested_at = None if problems else timezone.now()
    found = ("agreement_number", "agreement_name", "tested_at")
    row = EconomicsConnection.objects.filter(id=connection.id)
    row.update(**{name: getattr(connection, name) for name in found})
    audit.record(actor, "economics_connection.tested", connection, changes={"passed": not problems})
    return list(dict.fromkeys(problems))


def _journal(books: Books) -> Iterator[str]:
    number = books.connection.journal_number
    journal = next((each for each in books.client.journals() if each.number == number), None)
    needed = {"manualCustomerInvoice", *(["supplierInvoice"] * bool(books.connection.cost_account))}
    if journal is None:
        yield _("Journal %s does not exist.") % number
    elif journal.restricted_to and needed != {journal.restricted_to}:
        yield _("Journal %s is restricted to another type of entry.") % number


def _year(books: Books) -> Iterator[str]:
    try:
        books.check_period(today_at(books.company))
    except Blocked as obstacle:
        yield str(obstacle)


def _accounts(books: Books) -> Iterator[str]:
    own = books.connection
    untaxed = _given([own.vat_free_account, own.other_tax_account, own.withholding_account])
    mapped = [n for tax in books.tax_mappings for n in (tax.sales_account, tax.purchase_account)]
    posted_to = _given([own.revenue_account, own.cost_account, *untaxed, *mapped])
    owed = own.party_accounts()
    for number in sorted({*posted_to, *owed}):
        account = books.account(number)
        if account is None or account.barred:
            yield _("Account %s is unknown or barred.") % number
        elif number in owed and (account.kind != "status" or number in posted_to):
            yield _("Account %s is not one for receivables or payables.") % number
        elif number in owed:
            continue
        elif account.blocks_entries or account.kind not in ("profitAndLoss", "status"):
            yield _("Account %s takes no direct entries.") % number
        elif number in untaxed and account.vat_code:
            yield _("Account %s is for amounts without VAT, but has a VAT code.") % number


def _vat_codes(books: Books) -> Iterator[str]:
    if not any(mapping.sales_vat_code for mapping in books.tax_mappings):
        yield _("No tax has a VAT code for sales yet. Map the company's VAT rates.")
    for mapping in books.tax_mappings:
        for code in filter(None, (mapping.sales_vat_code, mapping.purchase_vat_code)):
            try:
                vat_code_for(books, code, mapping.rate)
            except Blocked as obstacle:
                yield str(obstacle)


def _parties(books: Books) -> Iterator[str]:
    own = books.connection
    customers = own.customers.values_list("customer_number", flat=True)
    suppliers = own.suppliers.values_list("supplier_number", flat=True)
    for kind, numbers, message in (
        (
            "customer",
            _given([own.default_customer_number, *customers]),
            _("Customer %s is unknown or barred."),
        ),
        (
            "supplier",
            _given([own.default_supplier_number, *suppliers]),
            _("Supplier %s is unknown or barred."),
        ),
    ):
        usable = books.client.usable_parties(kind, numbers)
        yield from (message % number for number in numbers if number not in usable)


def _given(numbers: Iterable[int | None]) -> list[int]:
    return sorted({number for number in numbers if number})
