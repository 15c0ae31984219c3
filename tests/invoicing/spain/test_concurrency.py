"""Tills and workers in processes of their own, while the authority fails and comes back."""

from functools import partial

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
# By the share of the sales that has been made. Tills wait there until the mode is set.
MODES = {0.15: "lose_reply", 0.35: "down", 0.65: "up"}


def till(key, body, sales, ready):
    """Every so often it does a worker's round as well, so that deliveries race too."""
    ready.touch()
    wait_for(lambda: all(ready.with_name(str(each)).exists() for each in range(TILLS)))
    stops = {int(share * sales): ready.with_name(mode) for share, mode in MODES.items()}
    printed = []
    for count in range(sales):
        if count in stops:
            wait_for(stops[count].exists)
        sale = {**body, "timestamp": timezone.now().isoformat()}
        reply = Api(key).post("/v1/transactions", sale, x_fiscalization_timeout=count % 2)
        printed.append(expect(201, reply)["fiscal_data"]["signature"])
        if count % 25 == 0:
            deliver_due(force=True)
    return printed


def has_sold(count):
    return FiscalRecord.objects.count() >= count


def has_failed():
    deliver_due(force=True)
    return FiscalRecord.objects.filter(attempts__gt=0).exists()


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
    for share, mode in MODES.items():
        made = TILLS * int(share * (sales // TILLS))
        wait_for(partial(has_sold, made))
        if mode == "up":
            wait_for(has_failed)
        sandbox.set(service, mode)
        (tmp_path / mode).touch()
    printed = [signature[:100] for each in tills for signature in each.result()]
    run_job("deliveries")

    records = FiscalRecord.objects.order_by("sequence_number")
    assert list(records.values_list("sequence_number", "state", "remarks")) == [
        (number, "accepted", []) for number in range(1, sales + 1)
    ]
    links = [cited_and_own(each["payload"]) for each in sandbox.documents(service)]
    cited, own = map(list, zip(*links, strict=True))
    assert cited == ["", *own[:-1]]
    assert sorted(own) == sorted(printed)
    assert (Chain.objects.get().length, [*chains(), *checks.numbers()]) == (sales, [])
