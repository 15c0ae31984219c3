"""The agreements and their vouchers, and the controls that stand in for an accountant."""

from collections.abc import Iterator
from typing import Any

from sandbox.economic import agreements, ledger
from sandbox.economic.errors import Json, refusal
from sandbox.messages import Request, Response, json_response
from sandbox.service import Service, route
from sandbox.world import World

FIRST_AGREEMENT = 1_000_001
NUMBERS_PER_JOURNAL = 10_000_000


class Books(Service):
    """A voucher's `state` is cancelled once it is deleted, and its `journal` None once booked."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.agreements = self.table("agreements")
        self.counters = self.table("counters")

    def list_documents(self) -> list[dict[str, Any]]:
        shown = ("state", "payload", "agreement", "year", "number", "journal", "attachments")
        return [
            {"key": key, **{name: row[name] for name in shown}}
            for key, row in self.documents.items()
        ]

    def vouchers_of(self, agreement: Json, **wanted: Any) -> Iterator[Json]:
        wanted.update(agreement=agreement["agreementNumber"], state="accepted")
        return (row for row in self.documents.values() if wanted.items() <= row.items())

    def next_number(self, agreement_number: int, journal: int, year: str) -> int:
        """Each journal has its own range, and each year starts it again."""
        key = f"{agreement_number}/{journal}/{year}"
        self.counters[key] = self.counters.get(key, (journal - 1) * NUMBERS_PER_JOURNAL) + 1
        return int(self.counters[key])

    def change(self, voucher: Json, **changes: Any) -> None:
        self.documents[voucher["key"]] = {**voucher, **changes}

    @route("POST", "/agreements", control=True)
    def open_agreement(self, request: Request) -> Response:
        made = agreements.new_agreement(FIRST_AGREEMENT + len(self.agreements), request.json())
        self.agreements[made["agreementGrantToken"]] = made
        return json_response(made, 201)

    @route("PATCH", r"/agreements/(?P<number>\d+)", control=True)
    def change_agreement(self, request: Request, number: str) -> Response:
        for token, agreement in self.agreements.items():
            if agreement["agreementNumber"] == int(number):
                changes = request.json()
                if unknown := changes.keys() - agreement.keys():
                    raise KeyError(unknown)
                self.agreements[token] = {**agreement, **changes}
                return json_response(self.agreements[token])
        raise refusal(404, "No such agreement.")

    @route("POST", "/(?P<act>book|pay|move|delete)", control=True)
    def act_as_accountant(self, request: Request, act: str) -> Response:
        """On the vouchers whose text holds `text`, in `agreement`. By default on all."""
        wanted = request.json() if request.body else {}
        chosen = [
            row
            for row in self._chosen(wanted.get("text", ""), wanted.get("agreement"))
            if (row["journal"] is None) == (act == "pay")
        ]
        for voucher in chosen:
            if act == "book":
                self.change(voucher, journal=None)
            elif act == "pay":
                self.change(voucher, paid=str(wanted.get("share", 1)))
            elif act == "delete":
                self.change(voucher, state="cancelled")
            else:
                journal = int(wanted["journal"])
                number = self.next_number(voucher["agreement"], journal, voucher["year"])
                self.change(voucher, journal=journal, number=number)
        return json_response({"vouchers": len(chosen)})

    @route("GET", "/entries", control=True)
    def show_entries(self, request: Request) -> Response:
        """What the vouchers put on each account, or will once they are booked."""
        chosen = self._chosen(request.query.get("text", ""), request.query.get("agreement"))
        return json_response([entry for row in chosen for entry in ledger.booked_entries(row)])

    def _chosen(self, text: str, agreement: int | str | None) -> list[Json]:
        return [
            row
            for row in self.documents.values()
            if row["state"] == "accepted"
            and int(agreement or row["agreement"]) == row["agreement"]
            and text in row["entries"][0]["text"]
        ]
