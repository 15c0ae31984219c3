"""Any sequence of ledger operations keeps balances, stock and reports in agreement."""

from collections import Counter
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from invoicing import checks
from invoicing.ledger.checks import balances
from invoicing.models import FiscalRecord, Invoice
from tests.support.books import expect

lines = st.lists(
    st.tuples(
        st.sampled_from(["1", "3", "0.375", "7"]),
        st.sampled_from(["0.334", "2.50", "19.99", "814.65"]),
        st.sampled_from([0, 0, 15]),
    ),
    min_size=1,
    max_size=3,
)
actions = st.sampled_from(["pay", "pay", "reverse", "refund", "refund", "adjust", "debit", "void"])
steps = st.lists(st.tuples(actions, st.integers(0, 5), st.integers(1, 4)), min_size=4, max_size=9)


class Accountant:
    """Tries operations blindly, and keeps its own sums of those that succeed."""

    def __init__(self, books):
        self.books = books
        self.stock = books.stock
        self.sums = Counter()
        self.documents, self.payments = [], []

    def issue(self, basket, inclusive):
        items = [self.books.line(q, price, discount_percentage=off) for q, price, off in basket]
        self.documents, self.payments = [], []
        self.note(self.books.invoice(*items, prices_include_tax=inclusive))

    def step(self, action, choice, quarters):
        document = self.documents[choice % len(self.documents)]
        reply = self.act(action, document, Decimal(quarters) / 4)
        if reply is None or reply.status_code in (400, 409):
            return
        made = reply.json().get("reversal") or reply.json()
        assert reply.status_code in (200, 201), made
        if made["object"] == "invoice":
            self.note(made)
        else:
            paid_on = next(each for each in self.documents if each["id"] == made["invoice_id"])
            self.sums["paid"] += sign(paid_on) * made["amount"]
            self.payments.append((paid_on, made))

    def act(self, action, document, share):
        books, first = self.books, document["line_items"][0]
        match action:
            case "pay":
                return books.pay(document, round(document["total"] * share, 2))
            case "reverse" if self.payments:
                paid_on, payment = self.payments[0]
                return books.post(paid_on, f"payments/{payment['id']}/reverse")
            case "refund":
                credit = {"line_number": 1, "quantity": first["quantity"] * share}
                return books.post(self.documents[0], "credit-notes", line_items=[credit])
            case "adjust":
                credit = {"line_number": 1, "amount": share}
                return books.post(self.documents[0], "credit-notes", line_items=[credit])
            case "debit":
                return books.post(document, "debit-notes", line_items=[books.line(1, share)])
            case "void":
                return books.post(document, "void", reason="Mistake")
        return None

    def note(self, document):
        self.documents.append(document)
        self.sums["total"] += sign(document) * document["total"]
        self.sums["taxes"] += sign(document) * document["total_taxes"]
        goods = (line["quantity"] for line in document["line_items"] if line["item_id"])
        self.stock -= sign(document) * sum(goods)


def sign(document):
    return -1 if document["invoice_type"] == "credit_note" else 1


def test_balances_stock_and_reports_agree(api, books, run_job):
    accountant = Accountant(books)

    def reported(name, column):
        return sum(row[column] for row in expect(200, api.get(f"/v1/reports/{name}"))["data"])

    @settings(max_examples=25)
    @given(lines, st.booleans(), steps)
    def holds(basket, inclusive, sequence):
        accountant.issue(basket, inclusive)
        for step in sequence:
            accountant.step(*step)

        sums = accountant.sums
        sale = Invoice.objects.get(id=accountant.documents[0]["id"])
        refunds = sale.followers.filter(invoice_type="credit_note", status="finalized")
        assert sum(each.total for each in refunds) <= sale.total
        assert books.balance == sums["total"] - sums["paid"] == reported("aging", "total")
        assert books.stock == accountant.stock
        assert reported("sales", "total") == sums["total"]
        assert reported("taxes", "amount") == sums["taxes"]

    holds()
    run_job("deliveries")
    assert (
        list(FiscalRecord.objects.exclude(state__in=FiscalRecord.REGISTERED).values("remarks"))
        == []
    )
    assert [*checks.records(), *checks.numbers(), *balances()] == []
