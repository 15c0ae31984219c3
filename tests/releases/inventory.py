"""What a stored release must still show, read through the API where there is a route."""

import json
from hashlib import sha256

from django.apps import apps
from django.conf import settings

from accounts.models import Company
from accounts.sites import first_till, regime_for
from tests.support.accounts import Api
from tests.support.books import expect

FACTS = ("invoice_number", "status", "total", "balance_due", "fiscal_id", "fiscal_state")
SHORT_LIVED = {"accounts_requestcount"}


def take():
    samples = json.loads((settings.FISCAL_DATA_DIR / "samples.json").read_text())
    api = Api(samples["api_key"])
    invoices = list(_invoices(api))
    return {
        "rows": _rows(),
        "secrets": _secrets(),
        "invoices": {each["id"]: _facts(api, each) for each in invoices},
        "country_fields": sorted({name for each in invoices for name in _country_fields(each)}),
    }


def _rows():
    ours = (apps.get_app_config(app).get_models() for app in settings.FISCAL_APPS)
    tables = {model._meta.db_table: model for models in ours for model in models}
    return {name: tables[name]._base_manager.count() for name in tables.keys() - SHORT_LIVED}


def _secrets():
    digests = {}
    for company in Company.objects.all():
        site = regime_for(first_till(company.locations.first())).site
        keys = {kind: each.private_pem for kind, each in site.credentials.items()}
        opened = json.dumps([keys, dict(site.secrets)], sort_keys=True)
        digests[str(company.id)] = sha256(opened.encode()).hexdigest()
    return digests


def _invoices(api):
    query, has_more = {"limit": 100}, True
    while has_more:
        page = expect(200, api.get("/v1/invoices", query))
        for invoice in page["data"]:
            yield invoice
            query["starting_after"] = invoice["id"]
        has_more = page["has_more"]


def _facts(api, invoice):
    file = api.get(f"/v1/invoices/{invoice['id']}/document")
    digest = sha256(file.content).hexdigest() if file.status_code == 200 else None
    return [*(str(invoice[name]) for name in FACTS), digest]


def _country_fields(invoice):
    for country, block in (invoice["fiscal_data"] or {}).items():
        yield from (f"{country}.{name}" for name in (block if isinstance(block, dict) else ()))
