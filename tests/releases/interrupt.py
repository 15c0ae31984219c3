"""Carries on from a stored sample, and backs it up in the middle of its deliveries.

`.venv/bin/python -m tests.releases.interrupt NAME` writes `NAME.interrupted.zip`, which holds only
the files that differ from `NAME.zip`.
"""

import json
import sys
from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4
from zipfile import ZIP_LZMA, ZipFile

from fiscal_project.commands.backups import backup, restore
from fiscal_project.embedded.folder import DataFolder
from tests.releases.reopening import reopened

SLOW_SECONDS = 300


def interrupt(name):
    first = Path(__file__).with_name(f"{name}.zip")
    target = first.with_suffix(".interrupted.zip")
    with TemporaryDirectory() as scratch:
        folder, whole = DataFolder(Path(scratch, "data")), Path(scratch, "whole.zip")
        restore(Namespace(folder=folder, file=first))
        with reopened(folder, json.loads(first.with_suffix(".json").read_text())) as server:
            from tests.releases import inventory

            assert server.settle() == []
            _await_verdicts(server)
            _lose_replies(server)
            found = json.dumps(inventory.take(), indent=0, sort_keys=True)
        backup(Namespace(folder=folder, file=whole))
        with ZipFile(first) as old, ZipFile(whole) as new, ZipFile(target, "x", ZIP_LZMA) as kept:
            for each in new.namelist():
                is_same = each in old.namelist() and old.read(each) == new.read(each)
                # The sandbox makes its TLS key anew at each start.
                if not (is_same or each.endswith(".pem")):
                    kept.writestr(each, new.read(each))
    target.with_suffix(".json").write_text(found + "\n")


def _await_verdicts(server):
    """Leave documents that were received but not judged, and one issued under a CAEA."""
    server.sandbox.options("hacienda", lote_seconds=SLOW_SECONDS)
    server.sandbox.options("france", processing_seconds=SLOW_SECONDS)
    _sell(server, "el_salvador", offline={"type": 3})
    _sell(server, "italy")
    _sell(server, "france")
    server.run("deliveries", "contingency", "lotes")
    outage = {"location_id": server.rig.shops["argentina_caea"].ids["id"]}
    _post(server, "/v1/contingency/periods", outage)
    _sell(server, "argentina_caea")


def _lose_replies(server):
    """Leave documents and an upload that have arrived, without Fiscal having heard so."""
    for name, shop in server.rig.shops.items():
        server.sandbox.set(shop.service, "lose_reply")
        _sell(server, name)
    server.sandbox.set("economic", "lose_reply")
    server.run("deliveries", "economics")


def _sell(server, shop, **more):
    _post(server, "/v1/transactions", {**server.rig.shops[shop].sale(to_business=True), **more})


def _post(server, path, body):
    from tests.support.accounts import Api
    from tests.support.books import expect

    headers = {"idempotency_key": str(uuid4()), "x_fiscalization_timeout": "0"}
    expect(201, Api(server.rig.made["api_key"]).post(path, body, **headers))


if __name__ == "__main__":
    interrupt(sys.argv[1])
