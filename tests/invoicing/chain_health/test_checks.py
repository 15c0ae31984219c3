from datetime import timedelta

import pytest

from accounts.errors import Conflict
from accounts.models import AuditEntry
from adapters.ticketbai.regime import TicketBai
from invoicing import checks
from invoicing.chain_health import services
from invoicing.chain_health.checks import chains
from invoicing.chain_health.models import ChainFault, ChainHealth
from invoicing.models import Chain, Invoice, RecordVersion
from tests.invoicing.chain_health.mishaps import Backup, rewrite, unguarded, version_of
from tests.support.accounts import open_alerts
from tests.support.books import expect, refusal
from tests.support.selling import record_of

BOTH = pytest.mark.parametrize("sample", ["verifactu", "gipuzkoa"])


def open_faults():
    faults = ChainFault.objects.filter(ChainFault.OPEN).order_by("document", "kind")
    return [(each.kind, each.document) for each in faults]


def number(sale):
    return sale["fiscal_data"]["legal_number"]


@BOTH
def test_an_honest_history_has_no_fault(api, open_location, sell, run_job, sandbox, sample):
    location = open_location(sample)
    sandbox.options("aeat", page_size=2)
    sales = [sell(location) for _ in range(3)]
    sell(location, currency="USD", exchange_rate="0.9")
    sell(location, country_data={"operation_date": "2025-03-03"})
    expect(201, api.post(f"/v1/transactions/{sales[0]['id']}/refunds", {}))
    expect(200, api.post(f"/v1/transactions/{sales[1]['id']}/void", {"reason": "Slip"}))
    run_job("deliveries")
    sell(location, timeout=0)
    assert (list(chains()), open_alerts()) == ([], [])
    health = ChainHealth.objects.get()
    assert [links for links, _ in health.sound.values()] == [Chain.objects.get().length]
    assert (health.compared_at is not None) == (sample == "verifactu")


@BOTH
def test_a_changed_record_alerts_until_it_is_put_back(open_location, sell, run_job, sample):
    location = open_location(sample)
    _, changed, _ = (sell(location) for _ in range(3))
    run_job("deliveries", "chains")
    rewrite(changed, b"Espresso", b"Lemonade")
    run_job("chains", "chains", force=False)
    assert (open_faults(), open_alerts()) == (
        [("altered", f"{number(changed)} v1")],
        ["chain_fault"],
    )
    [told] = chains()
    assert f"{number(changed)} v1: The stored record was changed." in told
    assert sell(location)["fiscal_data"]["sequence_number"] == 4
    rewrite(changed, b"Lemonade", b"Espresso")
    run_job("chains")
    assert (open_faults(), open_alerts()) == ([], [])


@BOTH
def test_any_column_of_a_checked_link_is_watched(open_location, sell, run_job, sample):
    location = open_location(sample)
    first, _ = sell(location, timeout=0), sell(location, timeout=0)
    stored = version_of(first).values().get()
    for column, value in [
        ("content", b"\x00"),
        ("signature", "AAAA"),
        ("link", {"Huella": "1"}),
        ("facts", {**stored["facts"], "total": "abc"}),
        ("facts", []),
        ("legal_number", "T-9"),
    ]:
        for written, is_faulty in ((stored[column], False), (value, True)):
            with unguarded():
                version_of(first).update(**{**stored, column: written})
            services.check(ChainHealth.objects.get())
            assert ("altered" in dict(open_faults())) == is_faulty, column


@pytest.mark.parametrize("position", [1, 2])
def test_a_removed_link_is_missed(open_location, sell, run_job, position):
    location = open_location("verifactu")
    sell(location), sell(location)
    run_job("chains")
    with unguarded() as cursor:
        cursor.execute("DELETE FROM invoicing_recordversion WHERE position = %s", [position])
    run_job("chains")
    assert "broken" in dict(open_faults())


def test_a_total_changed_in_the_books_leaves_the_chain_usable(open_location, sell, actor):
    sale = sell(open_location("verifactu"))
    with unguarded():
        Invoice.objects.update(total="1.00", net="0.47")
    [told] = chains()
    assert told.endswith("The invoice no longer matches its record. 1.00 ≠ 3.03")
    assert open_faults() == [("differs", f"{number(sale)} v1")]
    services.acknowledge(actor, ChainHealth.objects.get(), reason="Known")
    assert (list(chains()), open_alerts()) == ([], [])


def test_a_signature_is_verified_once_while_its_seal_holds(
    open_location, sell, run_job, monkeypatch, settings
):
    location, verify, verified = open_location("araba"), TicketBai.verify, []
    spy = lambda artifact, **more: verified.append(artifact) or verify(artifact, **more)  # noqa: E731
    monkeypatch.setattr(TicketBai, "verify", spy)
    for _ in range(3):
        sell(location, timeout=0)
        run_job("chains")
    assert len(verified) == 3
    settings.SECRET_KEY = "another"
    run_job("chains")
    assert (len(verified), open_faults()) == (6, [])


@pytest.mark.parametrize("sold_before", [0, 1])
def test_what_a_restored_database_lacks_is_found_and_a_new_installation_goes_on(
    open_location, sell, run_job, travel, actor, listen, receiver, sandbox, sold_before
):
    location = open_location("verifactu")
    listen("location.chain_recovered")
    kept = [sell(location) for _ in range(sold_before)]
    backup = Backup()
    travel(timedelta(days=40))
    lost = [sell(location), sell(location)]
    run_job("deliveries")
    backup.restore()
    travel(timedelta(days=70))
    run_job("deliveries", "chains", force=False)
    assert [record_of(each).state for each in kept] == ["accepted"] * sold_before
    assert open_faults() == [("unknown", number(each)) for each in lost]
    assert ChainFault.objects.first().detail.endswith("· 3.03 EUR")
    health, history = ChainHealth.objects.get(), list(RecordVersion.objects.values())
    with pytest.raises(Conflict):
        services.acknowledge(actor, health, reason="It will pass")

    installation = services.start_new_installation(actor, health, reason="Disk failure")

    assert list(RecordVersion.objects.values()) == history
    after = sell(location)
    run_job("deliveries", "notifications")
    assert number(after).endswith(f"-{installation}-000001")
    assert (record_of(after).state, record_of(after).remarks) == ("accepted", [])
    assert b"PrimerRegistro" in bytes(record_of(after).version.content)
    assert (list(chains()), list(checks.records()), open_alerts()) == ([], [], [])
    told = {"previous_installation": "1", "installation": installation, "reason": "Disk failure"}
    entry = AuditEntry.objects.get(action="chain.installation_started")
    assert (entry.actor_name, entry.changes) == (actor.name, {**told, "faults": 2})
    [event] = [each.json()["data"]["object"] for each in receiver.requests]
    assert (event["id"], event["recovery"]) == (str(location.id), entry.changes)


@pytest.mark.parametrize("sample", ["verifactu", "araba", "bizkaia"])
def test_a_number_used_again_alerts_at_once_and_its_void_spares_the_other_invoice(
    api, open_location, sell, run_job, sandbox, actor, sample
):
    location = open_location(sample)
    service = "aeat" if sample == "verifactu" else "ticketbai"
    backup = Backup()
    sell(location)
    run_job("deliveries")
    backup.restore()
    again = sell(
        location, items=[{"description": "Tea", "quantity": 1, "unit_price": 9, "tax_rate": 0}]
    )
    run_job("deliveries")
    assert (open_faults(), open_alerts()) == ([("number_taken", number(again))], ["chain_fault"])

    services.start_new_installation(actor, ChainHealth.objects.get(), reason="Restored")
    expect(200, api.post(f"/v1/transactions/{again['id']}/void", {"reason": "Number taken"}))
    fresh = sell(location)
    run_job("deliveries")
    assert (record_of(again).state, record_of(fresh).remarks) == ("cancelled", [])
    assert [each["state"] for each in sandbox.documents(service)] == ["accepted"] * 2
    assert list(checks.records()) == []


def test_a_record_that_aeat_lacks_is_found(open_location, sell, run_job, sandbox):
    sale = sell(open_location("verifactu"))
    run_job("deliveries")
    sandbox.control("POST", "reset")
    run_job("chains")
    assert open_faults() == [("absent", number(sale))]


def test_the_taxpayers_other_software_is_no_fault(open_location, sell, run_job, other_api):
    sell(open_location("verifactu"))
    open_location("verifactu", owner=other_api.account)
    run_job("deliveries")
    assert list(chains()) == []


def test_an_authority_that_is_down_is_no_fault_and_clears_none(
    open_location, sell, run_job, sandbox, caplog
):
    sell(open_location("verifactu"))
    run_job("deliveries")
    sandbox.set("aeat", "down")
    assert list(chains()) == []
    assert "was not compared with its authority" in caplog.text
    assert ChainHealth.objects.get().compared_at is None
    sandbox.control("POST", "reset")
    found = list(chains())
    sandbox.set("aeat", "down")
    assert list(chains()) == found != []


def test_no_caller_can_choose_the_installation(api, open_location):
    path = f"/v1/locations/{open_location('verifactu').id}"
    reply = api.patch(path, {"country_config": {"installation": "1"}})
    assert refusal(reply) == ("country_config.installation", "unknown_field")
