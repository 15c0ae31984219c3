"""Migrates a restored folder, lets it finish its work, and writes down what happened.

`python -m tests.releases.upgrade FOLDER INVENTORY REPORT`
"""

import json
import sys
from decimal import Decimal
from pathlib import Path

from fiscal_project.embedded.folder import DataFolder
from tests.releases.reopening import reopened

WAITING = ("pending", "held", "submitted")


def upgrade(folder, stored):
    with reopened(folder, stored) as server:
        from benchmarks import audit
        from economics_sync.models import EconomicsUpload
        from invoicing.models import FiscalRecord
        from tests.releases import inventory

        found = inventory.take()
        records = FiscalRecord.objects.select_related("company", "version")
        waiting = {each.id: _record(server, each) for each in records.filter(state__in=WAITING)}
        vouchers = str(server.sandbox.documents("economic"))
        uploads = EconomicsUpload.objects.exclude(status="SUCCESS")
        had_arrived = [each.marker in vouchers for each in uploads]

        stuck = server.settle()

        invoices = stored["invoices"].items()
        told = {
            key: Decimal(total) for key, (_, status, total, *_) in invoices if status != "draft"
        }
        return {
            "inventory": found,
            "records": [(was, _record(server, records.get(pk=pk))) for pk, was in waiting.items()],
            "uploads_had_arrived": had_arrived,
            "faults": [*stuck, *audit.compare(server.rig, told)],
        }


def _record(server, record):
    regime, version = record.company.regime, record.version
    service = next(each.service for each in server.rig.shops.values() if each.regime == regime)
    # Some authorities' keys have more in them than our id.
    theirs = [
        each["payload"]
        for each in server.sandbox.documents(service)
        if record.fiscal_id and record.fiscal_id in each["key"]
    ]
    is_final = version and not version.awaits_signature
    return {
        "regime": regime,
        "state": record.state,
        "annuls": "cancels_original" in record.routing,
        "content": bytes(version.content).decode() if is_final else None,
        "at_authority": theirs,
    }


if __name__ == "__main__":
    folder, stored, report = map(Path, sys.argv[1:])
    report.write_text(json.dumps(upgrade(DataFolder(folder), json.loads(stored.read_text()))))
