"""Keeping one location's books through the API, as an accountant's program does."""

from decimal import Decimal

from invoicing.catalogue.sample import stock
from tests.support.selling import sample_of


class Books:
    """Has a business client and a standard-rate product with tracked stock."""

    def __init__(self, api, location):
        self.api, self.location = api, location
        self.client, self.product = stock(location, sample_of(location))

    def line(self, quantity=1, unit_price="10.00", **fields):
        price = {} if unit_price is None else {"unit_price": Decimal(unit_price)}
        return {"item_id": str(self.product.id), "quantity": quantity, **price, **fields}

    def draft(self, *lines, **fields):
        body = {
            "location_id": str(self.location.id),
            "client_id": str(self.client.id),
            "payment_terms": "cuenta",
            "line_items": list(lines) or [self.line()],
            **fields,
        }
        return expect(201, self.api.post("/v1/invoices", body))

    def invoice(self, *lines, **fields):
        return expect(200, self.post(self.draft(*lines, **fields), "finalize"))

    def post(self, invoice, action, **body):
        return self.api.post(f"/v1/invoices/{invoice['id']}/{action}", body)

    def pay(self, invoice, amount):
        return self.post(invoice, "payments", amount=Decimal(amount), payment_method="transfer")

    def read(self, invoice):
        return expect(200, self.api.get(f"/v1/invoices/{invoice['id']}"))

    @property
    def balance(self):
        self.client.refresh_from_db()
        return self.client.current_balance

    @property
    def stock(self):
        self.product.refresh_from_db()
        return self.product.stock_quantity


def expect(status, reply):
    assert reply.status_code == status, reply.content
    return reply.json()


def refusal(reply, status=400):
    """The field and code of a problem's first error."""
    first = expect(status, reply)["errors"][0]
    return first["field"], first["code"]
