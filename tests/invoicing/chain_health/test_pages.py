from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from accounts.models import AuditEntry
from accounts.setup.opening import create_location
from invoicing.chain_health.models import ChainFault, ChainHealth
from tests.invoicing.chain_health.mishaps import rewrite
from tests.support.accounts import location_body
from tests.support.books import expect
from tests.support.console import address, text_of
from tests.support.selling import record_of

PRODUCER = {
    "SPAIN_PRODUCER_NAME": "Programas <Ejemplo> SL",
    "SPAIN_PRODUCER_TAX_ID": "B00000018",
    "SPAIN_PRODUCER_ADDRESS": "Calle Mayor 1, 28013 Madrid",
    "SPAIN_DECLARATION_DATE": "1 de diciembre de 2026",
    "SPAIN_DECLARATION_PLACE": "Madrid, España",
    "SPAIN_SOFTWARE_VERSION": "2.7",
}


def test_tills_and_people_see_how_many_records_are_unsent(
    api, other_api, open_location, sell, run_job, sandbox, signed_in
):
    location = open_location("verifactu")
    path = f"/v1/locations/{location.id}/chain-status"
    sandbox.set("aeat", "down")
    sell(location), sell(location)
    run_job("deliveries")
    shown = expect(200, api.get(path))
    assert (shown["unsent_records"], shown["state"], shown["installation"]) == (2, "unchecked", "1")
    assert shown["declaration_url"].endswith("/declarations/verifactu")
    assert shown["software"]["producer_tax_id"] == "B00000018"
    page = signed_in("viewer").get(address(ChainHealth.objects.get()))
    assert "Unsent records 2 Waiting since" in text_of(page)
    sandbox.set("aeat", "up")
    run_job("deliveries", "chains")
    shown = expect(200, api.get(path))
    assert (shown["unsent_records"], shown["oldest_unsent_at"], shown["state"]) == (
        0,
        None,
        "sound",
    )
    expect(404, other_api.get(path))
    expect(404, api.get(f"/v1/locations/{open_location('italy').id}/chain-status"))


def test_the_declaration_says_what_the_records_say(open_location, sell, operator_sets):
    assert "FISCAL_SPAIN_PRODUCER_NAME" in text_of(Client().get("/declarations/verifactu"))
    operator_sets(**PRODUCER)
    page = text_of(Client().get("/declarations/verifactu"))
    assert "FISCAL_" not in page
    assert [each for each in PRODUCER.values() if each not in page] == []
    content = bytes(record_of(sell(open_location("verifactu"))).version.content)
    assert b">Programas &lt;Ejemplo&gt; SL<" in content
    assert b"Version>2.7<" in content
    assert {Client().get(f"/declarations/{n}").status_code for n in ("italy", "x")} == {404}


def test_a_second_taxpayer_in_the_account_is_declared_in_the_records(open_location, sell, actor):
    def flag(location):
        content = bytes(record_of(sell(location)).version.content)
        return content.partition(b"IndicadorMultiplesOT>")[2][:1]

    first = open_location("verifactu")
    open_location("araba")
    assert flag(first) == b"N"
    body = {**location_body("verifactu"), "tax_id": "12345678Z"}
    assert (flag(create_location(actor, actor.account_id, body)), flag(first)) == (b"S", b"S")


def test_the_owner_finds_a_fault_and_starts_a_new_installation(
    open_location, sell, signed_in, other_api
):
    location = open_location("araba")
    rewrite(sell(location), b"Espresso", b"Lemonade")
    health, owner = ChainHealth.objects.get(), signed_in()
    page = text_of(owner.post(address(health, "check_now"), follow=True))
    assert "The stored record was changed" in page
    assert "should not go on" in page
    assert "Mark as dealt with" not in page

    action, reason = address(health, "new_installation"), {"reason": "A row was edited"}
    assert signed_in("accountant").post(action, reason).status_code == 403
    assert signed_in(account=other_api.account).post(action, reason).status_code == 404
    assert "This field is required" in text_of(owner.post(action, {"reason": " "}))
    page = text_of(owner.post(action, reason, follow=True))
    entry = AuditEntry.objects.get(action="chain.installation_started")
    assert f"{entry.changes['installation']} In use" in page
    assert "1 Closed" in page
    assert "A row was edited" in text_of(owner.get(address(health, "history")))
    assert "Dealt with" in text_of(owner.get(address(ChainFault), {"health": health.id}))
    assert "no new fault" in text_of(owner.post(address(health, "check_now"), follow=True))


def test_a_fault_of_a_closed_installation_is_marked_as_dealt_with(open_location, sell, signed_in):
    sale, owner = sell(open_location("verifactu")), signed_in()
    health = ChainHealth.objects.get()
    owner.post(address(health, "new_installation"), {"reason": "Moved"})
    rewrite(sale, b"Espresso", b"Lemonade")
    assert "can go on" in text_of(owner.post(address(health, "check_now"), follow=True))
    owner.post(address(health, "acknowledge"), {"reason": "Told the adviser"})
    assert ChainFault.objects.get().acknowledged_at is not None


def test_the_lists_take_a_fixed_number_of_queries(open_location, sell, run_job, signed_in):
    owner, counts = signed_in(), []
    for sample in ("araba", "gipuzkoa"):
        rewrite(sell(open_location(sample), timeout=0), b"Espresso", b"Lemonade")
        run_job("chains")
        with CaptureQueriesContext(connection) as queries:
            assert text_of(owner.get(address(ChainHealth))).count("Faulty") == len(counts) + 1
            assert text_of(owner.get(address(ChainFault))).count("Unresolved") == len(counts) + 1
        counts.append(len(queries))
    assert counts[0] == counts[1]
