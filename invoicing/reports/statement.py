"""Clients' accounts: every document and payment in order, with a running balance."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models import Case, DateField, F, Value, When

from adapters.money import ZERO
from invoicing.models import Payment
from invoicing.reports.headings import headed
from invoicing.reports.report import Report, Row, Selection, aliased, signed, streamed, summing


def statement_report(selection: Selection) -> Report:
    """One account for each client and currency. Earlier entries make its opening balance."""
    accounts = groupby(_entries(selection), key=itemgetter("client_id", "currency"))
    start = selection.start_date or date.min
    return Report(
        name="statement",
        columns=headed(
            *("client", "client_id", "date", "entry", "invoice_number", "reference", "due_date"),
            *("currency", "debit", "credit", "balance"),
        ),
        rows=(row for _account, entries in accounts for row in _running(entries, start)),
        totals={
            **summing("debit", "credit"),
            "closing_balance": lambda row: row["debit"] - row["credit"],
        },
        about={**selection.period, "client_id": selection.client and selection.client.id},
    )


def _running(entries: Iterable[Row], start: date) -> Iterator[Row]:
    balance = ZERO
    for entry in _with_opening(entries, start):
        amount = entry["amount"]
        balance += amount
        sides = {"debit": max(amount, ZERO), "credit": max(ZERO - amount, ZERO)}
        yield {**entry, **sides, "balance": balance}


def _with_opening(entries: Iterable[Row], start: date) -> Iterator[Row]:
    for is_earlier, some in groupby(entries, key=lambda entry: entry["date"] < start):
        if is_earlier:
            yield from _opening(some, start)
        else:
            yield from some


def _opening(earlier: Iterator[Row], start: date) -> Iterator[Row]:
    first = next(earlier)
    if amount := sum((entry["amount"] for entry in earlier), first["amount"]):
        blanks = {"invoice_number": "", "reference": "", "due_date": None}
        yield {**first, **blanks, "date": start, "entry": "opening_balance", "amount": amount}


def _entries(selection: Selection) -> Iterator[Row]:
    """One statement, so that a payment made meanwhile is either wholly in it or not at all."""
    invoices = replace(selection, start_date=None, end_date=None).invoices().exclude(client=None)
    end = selection.end_date or date.max
    document = _columns(
        "",
        date="issue_date",
        entered="finalized_at",
        entry=Case(When(voids=True, then=Value("void")), default="invoice_type"),
        reference="record__legal_number",
        due_date="due_date",
        amount=signed(F("total") - F("total_withheld")),
    )
    payment = _columns(
        "invoice__",
        date="payment_date",
        entered="created_at",
        entry=Case(When(reverses=None, then=Value("payment")), default=Value("payment_reversal")),
        reference="reference_number",
        due_date=Value(None, DateField()),
        amount=signed(-F("amount"), "invoice__"),
    )
    documents = invoices.filter(issue_date__lte=end)
    payments = Payment.objects.filter(invoice__in=invoices, payment_date__lte=end)
    names = list(aliased("column", document))
    first, second = (
        rows.annotate(**aliased("column", columns)).values_list(*names)
        for rows, columns in ((documents, document), (payments, payment))
    )
    return streamed(first.union(second, all=True).order_by(*names[:5]), list(document))


def _columns(path: str, **own: Any) -> dict[str, Any]:
    return {
        "client": f"{path}client__legal_name",
        "client_id": f"{path}client_id",
        "currency": f"{path}currency",
        **own,
        "invoice_number": f"{path}invoice_number",
    }
