"""Finding and checking the buyer."""

from dataclasses import replace
from uuid import UUID

from django.utils.translation import gettext as _

from accounts.models import Company
from adapters.document import Facts, Party
from adapters.errors import Invalid
from adapters.profile import clean_fields
from invoicing.fiscal.snapshots import party_from
from invoicing.models import Client


def find_client(company: Company, client_id: UUID) -> Client:
    """Return the company's active client with this id. Raises `Invalid`."""
    client = Client.objects.filter(company=company, id=client_id).first()
    if client is None:
        raise Invalid.at("client_id", "not_found", _("This company has no such client."))
    if not client.active:
        raise Invalid.at("client_id", "inactive", _("The client is inactive. Activate it first."))
    return client


def clean_buyer(company: Company, values: Facts, *, path: str = "customer.") -> Party:
    """Return the buyer with these fields, as the regime checks and tidies it. Raises `Invalid`."""
    regime = company.regime_class
    party = party_from(values)
    try:
        known_types = regime.profile.taxpayer_types
        if party.taxpayer_type and known_types and party.taxpayer_type not in known_types:
            message = _("Give one of: %(choices)s.") % {"choices": ", ".join(known_types)}
            raise Invalid.at("taxpayer_type", "invalid_choice", message)
        config = clean_fields(
            regime.profile.client_fields, party.country_config, path="country_config"
        )
        address = replace(party.address, country=party.address.country or company.country)
        party = replace(party, country_config=config, address=address)
        return regime.clean_party(party, is_issuer=False)
    except Invalid as refusal:
        raise Invalid(*(replace(p, field=path + p.field) for p in refusal.problems)) from None
