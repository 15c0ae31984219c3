"""An account's customer and subscription at Stripe, and what follows from unpaid bills."""

from datetime import timedelta
from typing import TYPE_CHECKING
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from accounts.actors import SYSTEM, Actor
from accounts.alerts import raise_alert, resolve_alert
from accounts.billing import gateway
from accounts.errors import Conflict, Forbidden
from accounts.models import Account, Subscription
from accounts.setup.tenants import restore_account, suspend_account

if TYPE_CHECKING:
    import stripe

GRACE = timedelta(days=7)
ENDED = ("canceled", "incomplete_expired")
DELINQUENT = ("past_due", "unpaid", *ENDED)
PAID_UP = ("active", "trialing")
_BILLING = Account.Suspender.BILLING


def portal_url(actor: Actor, account_id: UUID) -> str:
    """Uses the network, so call it outside any transaction."""
    if not gateway.is_configured():
        raise Conflict("billing_off", str(_("This server does not bill through Stripe.")))
    if actor.live is False:
        raise Forbidden("live_key_required", str(_("Only a live key can open the billing portal.")))
    subscription = Subscription.objects.filter(account=account_id).exclude(customer_id="").first()
    if subscription is None:
        raise Conflict("billing_not_ready", str(_("Billing is being set up. Try again shortly.")))
    with gateway.stripe_client() as client:
        session = client.v1.billing_portal.sessions.create(
            {
                "customer": subscription.customer_id,
                "return_url": f"{settings.FISCAL_BASE_URL}/admin/",
            }
        )
    return session.url


def subscribe(client: "stripe.StripeClient", subscription: Subscription) -> None:
    """Safe to repeat after a lost reply or a crash at any point."""
    account = subscription.account
    if not subscription.customer_id:
        details: stripe.params.CustomerCreateParams = {
            "name": account.name,
            "metadata": {"fiscal_account": str(account.id)},
        }
        if account.email:
            details["email"] = account.email
        options: stripe.RequestOptions = {"idempotency_key": f"fiscal-customer-{account.id}"}
        subscription.customer_id = client.v1.customers.create(details, options).id
        subscription.save(update_fields=["customer_id"])
    found = _present_state(client, subscription)
    if found is None or found.status in ENDED:
        after = found.id if found else "none"
        found = client.v1.subscriptions.create(
            {"customer": subscription.customer_id, "items": [{"price": gateway.price_id()}]},
            {"idempotency_key": f"fiscal-subscription-{account.id}-{after}"},
        )
    elif subscription.ending:
        client.v1.subscriptions.update(found.id, {"cancel_at_period_end": False})
    subscription.ending = False
    _adopt(subscription, found)


def end(client: "stripe.StripeClient", subscription: Subscription) -> None:
    """At the period's end, so that the usage up to the cancellation is still invoiced."""
    found = _present_state(client, subscription)
    if found and found.status not in ENDED:
        client.v1.subscriptions.update(found.id, {"cancel_at_period_end": True})
    subscription.ending, subscription.grace_until = True, None
    subscription.save(update_fields=["ending", "grace_until"])


def refresh(client: "stripe.StripeClient", subscription: Subscription) -> None:
    """Stripe's events come twice and in any order, so only the present state is acted on."""
    if found := _present_state(client, subscription):
        _adopt(subscription, found)
    told = Subscription.objects.filter(id=subscription.id, changed_at=subscription.changed_at)
    told.update(changed_at=None)


def _present_state(
    client: "stripe.StripeClient", subscription: Subscription
) -> "stripe.Subscription | None":
    """The newest that has not ended, so that the operator can replace one at Stripe."""
    held = client.v1.subscriptions.list({"customer": subscription.customer_id, "status": "all"})
    return max(held.data, key=lambda each: (each.status not in ENDED, each.created), default=None)


@transaction.atomic
def _adopt(subscription: Subscription, found: "stripe.Subscription") -> None:
    was_delinquent = subscription.status in DELINQUENT
    subscription.stripe_id, subscription.status = found.id, found.status
    account = Account.objects.select_for_update(no_key=True).get(id=subscription.account_id)
    if account.status == Account.Status.CANCELLED or found.status in PAID_UP:
        subscription.grace_until = None
        _forgive(account)
    elif found.status in DELINQUENT and not was_delinquent:
        subscription.grace_until = timezone.now() + GRACE
        text = _(
            "A bill is unpaid, or the subscription has ended. "
            "Settle it by {date}, or the account will be suspended."
        )
        message = format_lazy(text, date=subscription.grace_until.date())
        raise_alert(account, "payment_failed", message, deadline=subscription.grace_until)
    elif subscription.grace_until and subscription.grace_until <= timezone.now():
        # Only once, so that an operator who restores the account by hand has the last word.
        subscription.grace_until = None
        suspend_account(SYSTEM, account, by=_BILLING)
        resolve_alert(account, "payment_failed")
        message = _("The account is suspended for unpaid bills. Paying them restores it at once.")
        raise_alert(account, "account_suspended", message)
    subscription.save(update_fields=["stripe_id", "status", "grace_until", "ending"])


def _forgive(account: Account) -> None:
    resolve_alert(account, "payment_failed")
    resolve_alert(account, "account_suspended")
    if account.suspended_by == _BILLING:
        restore_account(SYSTEM, account, by=_BILLING)
