"""Tills and workers in processes of their own, while the authority fails and comes back."""

import time

import pytest
from django.utils import timezone

from adapters import xml
from invoicing import checks
from invoicing.chain_health.checks import chains
from invoicing.delivery.jobs import deliver_due
from invoicing.models import Chain, FiscalRecord
from tests.support.accounts import Api
from tests.support.books import expect
from tests.support.processes import wait_for
from tests.support.selling import sale_body

TILLS = 4


def till(key, body, sales, ready):
    """Every so often it does a worker's round as well, so that deliveries race too."""
    ready.touch()
    wait_for(lambda: len(list(ready.parent.iterdir())) == TILLS)
    printed = []
    for count in range(sales):
        sale = {**body, "timestamp": timezone.now().isoformat()}
        reply = Api(key).post("/v1/transactions", sale, x_fiscalization_timeout=count % 2)
        printed.append(expect(201, reply)["fiscal_data"]["signature"])
        if count % 25 == 0:
            deliver_due(force=True)
    return printed


def cited_and_own(payload):
    root = xml.parse(payload.encode())
    if own := xml.text(root, "SignatureValue"):
        return xml.text(root, "SignatureValueFirmaFacturaAnterior"), own[:100]
    return xml.text(root, "RegistroAnterior/Huella"), root.findtext("{*}Huella")


@pytest.mark.parametrize(
    ("sample", "service", "sales"),
    [("verifactu", "aeat", 500), ("bizkaia", "ticketbai", 500), ("gipuzkoa", "ticketbai", 60)],
)
def test_sales_across_an_outage_make_one_chain_registered_once(
    api, open_location, spawn, sandbox, run_job, tmp_path, sample, service, sales
):
    body = sale_body(open_location(sample))
    tills = [
        spawn(till, api.key, body, sales // TILLS, tmp_path / str(each)) for each in range(TILLS)
    ]
    for share, mode in ((0.15, "lose_reply"), (0.35, "down"), (0.65, "up")):
        while FiscalRecord.objects.count() < share * sales and all(each.running for each in tills):
            time.sleep(0.05)
        sandbox.set(service, mode)
    printed = [signature[:100] for each in tills for signature in each.result()]
    run_job("deliveries")

    records = FiscalRecord.objects.order_by("sequence_number")
    assert list(records.values_list("sequence_number", "state", "remarks")) == [
        (number, "accepted", []) for number in range(1, sales + 1)
    ]
    assert records.filter(attempts__gt=0).exists()
    links = [cited_and_own(each["payload"]) for each in sandbox.documents(service)]
    cited, own = map(list, zip(*links, strict=True))
    assert cited == ["", *own[:-1]]
    assert sorted(own) == sorted(printed)
    assert (Chain.objects.get().length, [*chains(), *checks.numbers()]) == (sales, [])
