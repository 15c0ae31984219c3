import json
from io import BytesIO
from zipfile import ZipFile

from invoicing.export import archive
from tests.support.accounts import Api
from tests.support.books import Books


def exported(client):
    reply = client.get("/v1/export")
    assert (reply.status_code, reply["Content-Type"]) == (200, "application/zip")
    zipped = ZipFile(BytesIO(b"".join(reply.streaming_content)))
    return {name: zipped.read(name) for name in zipped.namelist()}


def test_a_cancelled_account_takes_all_its_documents_and_only_its_own(
    api, other_api, account, open_location, sell, monkeypatch
):
    monkeypatch.setattr(archive, "BATCH", 2)
    salvador, argentina = open_location("el_salvador"), open_location("argentina")
    sales = [sell(salvador), sell(salvador), sell(argentina)]
    unnumbered = sell(argentina, timeout=0)
    Books(api, salvador).draft()
    api.post(f"/v1/accounts/{account.id}/cancel")

    files = exported(api)
    invoices = [json.loads(data) for name, data in files.items() if name.endswith("/invoice.json")]
    assert [each["id"] for each in invoices] == [each["id"] for each in (*sales, unnumbered)]
    for sale in sales:
        assert api.get(f"/v1/transactions/{sale['id']}/document").content in files.values()
    assert sum("/versions/" in name for name in files) == 3
    assert list(json.loads(files["manifest.json"])["documents"].values()) == [2, 2]
    assert not any(b"PRIVATE KEY" in data for data in files.values())
    for stranger in (other_api, Api.of(account, live=True)):
        assert list(exported(stranger)) == ["manifest.json"]
    assert api.get("/v1/audit-logs", {"action": "account.exported"}).json()["data"]
