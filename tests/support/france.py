"""A French shop, worked through the API."""

from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from accounts.models import Location
from tests.support.books import expect
from tests.support.selling import record_of

ADDRESS = {"street": "2 avenue Fictive", "city": "Lyon", "postal_code": "69002", "country": "FR"}
BUSINESS = {"legal_name": "Atelier Fictif SAS", "tax_id": "00000002600013", "address": ADDRESS}
TOWN_HALL = {**BUSINESS, "legal_name": "Mairie de Nullepart", "taxpayer_type": "public"}
CONSUMER = {"legal_name": "Camille Exemple", "email": "camille@example.com", "address": ADDRESS}


def paris(*moment):
    return datetime(*moment, tzinfo=ZoneInfo("Europe/Paris"))


def line(price, percent="20", **fields):
    rate = {} if "tax_exemption" in fields else {"tax_rate": Decimal(percent) / 100}
    return {"description": "Café", "quantity": 1, "unit_price": Decimal(price), **rate, **fields}


class Shop:
    def __init__(self, api, location, sell, run_job):
        self.api, self.location, self._sell, self.run_job = api, location, sell, run_job
        self.here = {"location_id": str(location.id)}

    def sell(self, *lines, **fields):
        return self._sell(self.location, items=list(lines) or [line("10.00")], **fields)

    def act(self, status, sale, action, **body):
        return expect(status, self.api.post(f"/v1/transactions/{sale['id']}/{action}", body))

    def read(self, sale):
        return expect(200, self.api.get(f"/v1/transactions/{sale['id']}"))

    def document(self, sale):
        return self.api.get(f"/v1/invoices/{sale['id']}/document").content

    def delivered(self, sale):
        self.run_job("deliveries")
        return record_of(sale)

    def configure(self, **config):
        path = f"/v1/locations/{self.location.id}"
        expect(200, self.api.patch(path, {"country_config": config}))
        self.location = Location.objects.get(id=self.location.id)

    def post(self, what, **body):
        return expect(201, self.api.post(f"/v1/journal/{what}", {**self.here, **body}))

    def list(self, what, **filters):
        """Oldest first."""
        page = self.api.get(f"/v1/journal/{what}", {"limit": 100, **filters})
        return expect(200, page)["data"][::-1]

    def file(self, what, row):
        reply = self.api.get(f"/v1/journal/{what}/{row['id']}/file")
        assert reply.status_code == 200, reply.content
        return reply.content


@pytest.fixture
def french_shop(api, open_location, sell, run_job):
    return Shop(api, open_location("france"), sell, run_job)
