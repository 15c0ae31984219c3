"""One company's books in the sandbox, as its accountant sees and works them."""

from collections import defaultdict
from decimal import Decimal

from adapters import exact_json
from tests.support.books import expect


class Accountant:
    def __init__(self, api, sandbox, company):
        self.api, self.sandbox = api, sandbox
        body = {"companyUuid": str(company.id)}
        self.connection = expect(200, api.post("/v1/economics/connections/sandbox", body))
        self.path = f"/v1/economics/connections/{self.connection['uuid']}"
        self.agreement = self.connection["agreementNumber"]

    def configure(self, **fields):
        return expect(200, self.api.patch(self.path, fields))

    def change_agreement(self, **fields):
        return self.sandbox.control("PATCH", f"economic/agreements/{self.agreement}", fields)

    def do(self, act, invoice=None, **more):
        """`book`, `pay`, `move` or `delete`."""
        text = invoice["invoice_number"] if invoice else ""
        wanted = {"agreement": self.agreement, "text": text, **more}
        assert self.sandbox.control("POST", f"economic/{act}", wanted)["vouchers"]

    def vouchers(self):
        held = self.sandbox.documents("economic")
        return [v for v in held if v["agreement"] == self.agreement and v["state"] == "accepted"]

    def sent_entries(self, position=-1):
        [entries] = exact_json.loads(self.vouchers()[position]["payload"])["entries"].values()
        return entries

    def balances(self, invoice=None):
        """By account, as e-conomic splits the vouchers. Accounts at zero are left out."""
        text = invoice["invoice_number"] if invoice else ""
        path = f"economic/entries?agreement={self.agreement}&text={text}"
        sums = defaultdict(Decimal)
        for entry in self.sandbox.control("GET", path):
            sums[entry["account"]["accountNumber"]] += Decimal(str(entry["amount"]))
        return {account: f"{amount:.2f}" for account, amount in sums.items() if amount}

    def status(self, invoice):
        return expect(200, self.api.get(f"/v1/invoices/{invoice['id']}/economics-upload-status"))

    def upload(self, invoice):
        [mine] = [
            each
            for each in self.status(invoice)["uploads"]
            if each["companyUuid"] == self.connection["companyUuid"]
        ]
        return mine

    def retry(self, invoice):
        return expect(200, self.api.post(f"/v1/invoices/{invoice['id']}/retry-economics-upload"))

    def stats(self):
        return expect(200, self.api.get("/v1/invoices/economics-upload-stats"))
