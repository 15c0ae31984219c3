"""`values` are as in `POST /v1/clients`."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.models import Company
from accounts.setup.configuration import assign
from adapters.errors import Invalid
from invoicing.catalogue import rows
from invoicing.fiscal.parties import clean_buyer
from invoicing.fiscal.snapshots import as_json
from invoicing.models import Client

OWN_FIELDS = ("tax_category", "credit_limit", "credit_blocked", "active")
PARTY_FIELDS = (
    *("legal_name", "trade_name", "tax_id", "tax_id_type", "person_type", "taxpayer_type"),
    *("email", "phone", "country_config"),
)
ADDRESS_FIELDS = ("street", "city", "postal_code", "region", "country")


@transaction.atomic
def create_client(actor: Actor, company: Company, values: Mapping[str, Any]) -> Client:
    client = Client(company=company)
    fill_client(client, values)
    audit.save_new(actor, "client.created", client)
    return client


@transaction.atomic
def update_client(actor: Actor, client: Client, values: Mapping[str, Any]) -> Client:
    """`address` and `country_config` are merged. A null in `country_config` removes that value."""
    client = rows.locked(client)
    before = audit.snapshot(client)
    fill_client(client, values)
    audit.save_changed(actor, "client.updated", client, before)
    return client


def delete_client(actor: Actor, client: Client) -> None:
    message = _("The client has invoices, so it cannot be deleted. Make it inactive instead.")
    rows.delete(actor, "client.deleted", client, if_in_use=message)


def fill_client(client: Client, values: Mapping[str, Any]) -> None:
    """Set and check the values, storing nothing. Raises `Invalid`."""
    assign(client, values, OWN_FIELDS)
    # Blocking or deactivating a client must work even if its details have gone stale.
    if client.legal_name and values.keys() <= set(OWN_FIELDS):
        return
    merged = _merged(client, values)
    if not merged["legal_name"]:
        raise Invalid.at("legal_name", "required", _("A client needs a name."))
    cleaned = as_json(clean_buyer(client.company, merged, path=""))
    assign(client, cleaned, PARTY_FIELDS)
    assign(client, cleaned["address"], ADDRESS_FIELDS)


def bare_id(tax_id: str) -> str:
    """The same for a tax id however it is spaced, dashed or dotted."""
    return "".join(filter(str.isalnum, tax_id)).upper()


def _merged(client: Client, values: Mapping[str, Any]) -> dict[str, Any]:
    party = as_json(client.party)
    if bare_id(values.get("tax_id", client.tax_id)) != bare_id(client.tax_id):
        # The regime works out the new number's kind, unless that is given too.
        party["tax_id_type"] = ""
    return {
        **party,
        **{name: values[name] for name in PARTY_FIELDS if name in values},
        "address": {**party["address"], **values.get("address", {})},
        "country_config": {**client.country_config, **values.get("country_config", {})},
    }
