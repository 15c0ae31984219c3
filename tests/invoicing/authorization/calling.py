"""A program that calls the synchronous routes."""

from datetime import timedelta
from uuid import uuid4

from adapters.argentina import dates
from tests.support.books import expect


def day(offset=0):
    return (dates.today() + timedelta(days=offset)).isoformat()


def held_by_arca(sandbox):
    return [each["key"] for each in sandbox.documents("arca") if each["state"] == "accepted"]


class Caller:
    def __init__(self, books):
        self.books, self.api = books, books.api
        self.till = books.location.points_of_sale.get()

    def item(self, quantity=2, price=100, **fields):
        return {
            "productId": str(self.books.product.id),
            "quantity": quantity,
            "unitPrice": price,
            **fields,
        }

    def body(self, **fields):
        return {
            "clientId": str(self.books.client.id),
            "pointOfSaleId": str(self.till.id),
            "issueDate": day(),
            "dueDate": day(30),
            "currency": "ARS",
            "paymentCurrency": "ARS",
            "exchangeRate": 0,
            "items": [self.item()],
            **fields,
        }

    def post(self, route="invoices", *, key=None, seconds=30, **fields):
        headers = {"idempotency_key": key or uuid4(), "x_fiscalization_timeout": seconds}
        return self.api.post(f"/v1/arca/{route}", self.body(**fields), **headers)

    def issue(self, route="invoices", **fields):
        return expect(201, self.post(route, **fields))

    def log(self):
        return expect(200, self.api.get("/v1/arca/requests"))["data"][::-1]
