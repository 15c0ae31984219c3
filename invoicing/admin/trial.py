"""Trying a test location out from the console, before any till is connected."""

from decimal import Decimal

from django.http import HttpResponseRedirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.actors import Actor
from accounts.models import Location
from invoicing.api.transactions import sale_from
from invoicing.delivery.immediate import deliver_now
from invoicing.ledger.sales import sell
from invoicing.models import Invoice


def sell_a_coffee(actor: Actor, location: Location) -> Invoice:
    """Takes the way of a till's sale, from the request's body on."""
    sample = next(iter(location.company.regime_class.profile.samples.values()))
    price, rate = Decimal("2.50"), sample.standard_rate
    body = {
        "location_id": location.id,
        "timestamp": timezone.now().isoformat(),
        "payment_method": "cash",
        "items": [
            {"description": "Espresso", "quantity": 1, "unit_price": price, "tax_rate": rate}
        ],
        **sample.sale_fields,
    }
    invoice = sell(actor, sale_from(body))
    deliver_now(invoice.record)
    return invoice


@console.extends(Location)
@console.row_action(
    _("Make a test sale"),
    console.BOOKKEEP,
    when=lambda location: location.active and not location.company.live,
    icon="point_of_sale",
    tone="primary",
)
def test_sale(call: console.Call) -> HttpResponseRedirect:
    invoice = sell_a_coffee(call.actor, call.row)
    call.succeed(_("One espresso is sold. This is its document."))
    return HttpResponseRedirect(console.url_of(invoice))
