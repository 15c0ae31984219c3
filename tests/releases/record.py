"""Stores this version's sample database: `.venv/bin/python -m tests.releases.record NAME`.

A stored one is never made again. Its keys and passwords are random and open only the sandbox.
"""

import json
import sys
from argparse import Namespace
from pathlib import Path

from benchmarks.rig import rig
from fiscal_project.commands.backups import backup
from fiscal_project.embedded.stack import Layout

SALES = 60


def record(name):
    target = Path(__file__).with_name(f"{name}.zip")
    with rig(Layout(beat=False), None) as running:
        from benchmarks import audit
        from benchmarks.shoppers import Shoppers
        from tests.releases import inventory

        running.stack.children["worker-1"].kill()
        running.set_mode("hacienda", "down")
        Shoppers(running, 1, keyed=True).shop(SALES)
        running.set_mode("hacienda", "up")
        _keep_books(running)
        assert audit.settle() == []
        # An upgrade must also carry over what is still on its way.
        for shop in running.shops.values():
            running.set_mode(shop.service, "down")
        Shoppers(running, 2, keyed=True).shop(SALES // 3)

        backup(Namespace(folder=running.stack.folder, file=target))
        found = json.dumps(inventory.take(), indent=0, sort_keys=True)
        target.with_suffix(".json").write_text(found + "\n")


def _keep_books(running):
    with running.client() as client:
        for shop in running.shops.values():
            body = {
                "location_id": shop.ids["id"],
                "client_id": shop.ids["client_id"],
                "payment_terms": "cuenta",
                "line_items": [{"item_id": shop.ids["product_id"], "quantity": 3}],
            }
            _draft, issued = (client.expect(201, "POST", "/v1/invoices", body) for _ in range(2))
            path = f"/v1/invoices/{issued['id']}"
            client.require(200, "POST", f"{path}/finalize")
            client.require(201, "POST", f"{path}/payments", {"amount": 1, "payment_method": "cash"})


if __name__ == "__main__":
    record(sys.argv[1])
