"""An account with one of everything, which knows a valid request for each operation of the API."""

import json
import re
from datetime import timedelta
from random import Random
from zoneinfo import ZoneInfo

from django.utils import timezone

from accounts.keys import create_api_key
from adapters import exact_json
from economics_sync.sample import CHART, connect
from tests.support.accounts import AccountFactory, actor_of, location_body
from tests.support.books import Books, expect
from tests.support.sdi import deliver_notifications, notification
from tests.support.selling import sale_body

# The operations that only one country has, by a part of their path.
COUNTRIES = {
    "/arca/": "argentina",
    "/certificates": "argentina",
    "/journal/": "france",
    "/contingency/": "el_salvador",
    "/books/": "el_salvador",
}


class Tenant:
    """Also lends real ids and valid bodies to generated requests, so that they are not refused."""

    def __init__(self, api, sandbox, open_location, *, sample, seed):
        self.api, self.sandbox, self.sample, self.random = api, sandbox, sample, Random(seed)
        samples = dict.fromkeys([*COUNTRIES.values(), "italy", "verifactu", sample])
        self.shops = {name: Books(api, open_location(name)) for name in samples}
        self.invoices = {}
        self.closed_day = timezone.localdate(timezone=ZoneInfo("Europe/Paris")).isoformat()

    def fill(self, sell, run_job):
        """No job runs after this, so no generated webhook is ever called."""
        account, own = self.api.account, self.shops[self.sample]
        account.is_partner = True
        account.save()
        AccountFactory(partner=account)
        create_api_key(actor_of(account), account.id, live=False)
        connect(own.location.company)
        for name in dict.fromkeys(["argentina", "italy", self.sample]):
            self.invoices[name] = self.shops[name].invoice()
        expect(201, own.pay(self.invoices[self.sample], 1))
        sell(self.shops["el_salvador"].location, offline={"type": 3})
        french, long_ago = self.shops["france"].location, timezone.now() - timedelta(days=70)
        sell(french, timestamp=long_ago.isoformat(), offline={"type": 3})
        expect(201, self.api.post("/v1/journal/closings", {"location_id": str(french.id)}))
        sell(own.location)
        run_job("deliveries", "contingency", "lotes")
        deliver_notifications(self.sandbox)
        # Only a rejected e-report can be sent again.
        self.sandbox.set("france", "reject", count=1)
        run_job("closings", "closings")
        run_job("deliveries", "usage", "notifications")

    def valid_cases(self, operation):
        """The same request about each row in turn, since only some are in a state to allow it."""
        if operation.label in ("POST /v1/invoices/{id}/finalize", "DELETE /v1/invoices/{id}"):
            self.shops[self.sample].draft()
        if operation.path.endswith("/correct"):
            self.sandbox.set("hacienda", "reject", count=1)
            sale = sale_body(self.shops["el_salvador"].location)
            expect(201, self.api.post("/v1/transactions", sale, x_fiscalization_timeout="30"))
        for parameters in self._rows(operation.path):
            case = operation.Case(path_parameters=parameters)
            if operation.body:
                case.body = self._valid_body(case)
                case.media_type = next(iter(operation.body)).media_type
            elif operation.path.startswith("/v1/reports/"):
                case.query = {"company_id": self._ids(operation.path)["companyid"]}
            self._sign(case)
            yield case

    def adapt(self, case):
        path, ids = case.operation.path, self._ids(case.operation.path)
        for name in re.findall(r"{(\w*id)}", path):
            listed = self._listed(path.partition(f"/{{{name}}}")[0].format(**case.path_parameters))
            case.path_parameters[name] = self.random.choice(listed or [ids["locationid"]])
        self._sign(case)
        if case.query and self.random.random() < 0.8:
            kept = {name: value for name, value in case.query.items() if self.random.random() < 0.3}
            case.query = _with_real_ids(kept, ids)
        if isinstance(case.body, dict):
            case.body = _with_real_ids(self._blend(self._valid_body(case), case.body), ids)
            # Any other environment is a real authority's.
            if case.body.get("environment") in ("authority_test", "production"):
                case.body["environment"] = "sandbox"

    def _sign(self, case):
        case.headers["Authorization"] = f"Bearer {self.api.key}"
        if case.method == "POST":
            case.headers["Idempotency-Key"] = str(self.random.random())

    def _rows(self, path):
        """Each way to fill in the path's parameters."""
        if not (found := re.search(r"/{(\w+)}", path)):
            yield {}
            return
        start, name = path[: found.start()], found[1]
        for value in ["consumers"] if name == "name" else self._listed(start):
            for rest in self._rows(path.replace(found[0], f"/{value}")):
                yield {name: value, **rest}

    def _listed(self, path):
        """The ids in a list, but for that of the key which makes these requests."""
        ids, query, page = [], {"limit": 100}, {"has_more": True}
        while page.get("has_more"):
            page = self.api.get(path, query).json()
            for row in page.get("data", []):
                query["starting_after"] = row.get("id") or row["uuid"]
                if row.get("hint", "")[-4:] != self.api.key[-4:]:
                    ids.append(query["starting_after"])
        return ids

    def _sample_for(self, path):
        return next((name for part, name in COUNTRIES.items() if part in path), self.sample)

    def _ids(self, path):
        name = self._sample_for(path)
        shop = self.shops[name]
        ids = {
            "locationid": shop.location.id,
            "companyid": shop.location.company_id,
            "pointofsaleid": shop.location.points_of_sale.earliest("number").id,
            "clientid": shop.client.id,
            "productid": shop.product.id,
            "itemid": shop.product.id,
            "associatedinvoiceid": self.invoices.get(name, self.invoices[self.sample])["id"],
        }
        return {key: str(value) for key, value in ids.items()}

    def _valid_body(self, case):
        path = case.operation.path
        if case.method != "POST":
            return {}
        if path == "/v1/authority-notifications":
            return {"file": notification(self.invoices["italy"])}
        if path == "/v1/certificates":
            location = self.shops["argentina"].location
            subject = {"subject": f"serialNumber=CUIT {location.company.tax_id},CN=renewed"}
            pem = self.sandbox.control("POST", "certificates", subject)
            return {"location_id": str(location.id), "certificate": pem}
        bodies = self._vouchers(path) if "/arca/" in path else self._bodies(path)
        return json.loads(exact_json.dumps(bodies.get(path.rpartition("/")[2], {})))

    def _vouchers(self, path):
        ids, due = self._ids(path), timezone.now().date() + timedelta(days=30)
        voucher = {
            "clientId": ids["clientid"],
            "pointOfSaleId": ids["pointofsaleid"],
            "items": [{"productId": ids["productid"], "quantity": 1}],
        }
        note = {**voucher, "associatedInvoiceId": ids["associatedinvoiceid"]}
        fce = {**voucher, "dueDate": due.isoformat()}
        return {
            "invoices": voucher,
            "credit-invoice": fce,
            "credit-notes": note,
            "debit-notes": note,
        }

    def _bodies(self, path):
        shop, unique = self.shops[self._sample_for(path)], str(self.random.randrange(10**9))
        line, sale = shop.line(), sale_body(shop.location)
        at = {"location_id": sale["location_id"]}
        chart = {re.sub("_(.)", lambda m: m[1].upper(), name): CHART[name] for name in CHART}
        tokens = {"appSecretToken": "made-up", "agreementGrantToken": "made-up"}
        return {
            "accounts": {"name": "Comercio de Ejemplo", "email": f"{unique}@example.com"},
            "archives": {**at, "starts_on": self.closed_day, "ends_on": self.closed_day},
            "batch": {"transactions": [{**sale, "idempotency_key": unique}]},
            "clients": {**at, "legal_name": "Cliente de Ejemplo"},
            "closings": at,
            "connections": {**chart, **tokens, "companyUuid": self._ids("/arca/")["companyid"]},
            "debit-notes": {"line_items": [line]},
            "events": {**at, "type": "login"},
            "invoices": {**at, "client_id": str(shop.client.id), "line_items": [line]},
            "locations": location_body(self.sample),
            "payments": {"amount": 1, "payment_method": "cash"},
            "periods": at,
            "points-of-sale": at,
            "products": {**at, "sku": unique, "name": "Té", "unit_price": 2},
            "sandbox": {"companyUuid": str(shop.location.company_id)},
            "stock-movements": {"quantity": 1},
            "tax-rules": {**at, "product_category": f"c{unique}", "tax_exemption": "exempt"},
            "taxes": {**at, "code": unique, "name": "Ejemplo", "rate": "0.05"},
            "transactions": sale,
            "void": {"reason": "Rung up twice"},
            "webhooks": {"url": "https://receiver.example.com/hook"},
        }

    def _blend(self, valid, generated):
        """The valid value with a few of the generated one's parts."""
        if isinstance(valid, list) and isinstance(generated, list) and valid and generated:
            return [self._blend(valid[0], each) for each in generated]
        if not (isinstance(valid, dict) and isinstance(generated, dict)):
            return generated
        share = self.random.choice([0.15, 0.3, 1])
        taken = [name for name in generated if self.random.random() < share]
        return valid | {name: self._blend(valid.get(name), generated[name]) for name in taken}


def _with_real_ids(value, ids, name=""):
    if isinstance(value, dict):
        return {key: _with_real_ids(inner, ids, key) for key, inner in value.items()}
    if isinstance(value, list):
        return [_with_real_ids(each, ids) for each in value]
    return ids.get(name.replace("_", "").lower(), value) if isinstance(value, str) else value
