"""The way to Stripe. Its library is large, so only a process that calls Stripe loads it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from accounts.operator_settings import operator
from adapters.errors import SetupProblem, Unavailable

if TYPE_CHECKING:
    from stripe import StripeClient

TIMEOUT_SECONDS = 20


def is_configured() -> bool:
    return bool(operator().get("STRIPE_SECRET_KEY") and price_id())


def price_id() -> str:
    return operator().get("STRIPE_PRICE_ID")


@contextmanager
def stripe_client() -> Iterator["StripeClient"]:
    """Stripe's errors leave it as ours. Its text about a bad key is dropped: it quotes the key."""
    import stripe

    # An address left out would keep the real host.
    url = operator().get("STRIPE_API_URL")
    http = stripe.RequestsClient(timeout=TIMEOUT_SECONDS)
    try:
        yield stripe.StripeClient(
            operator().get("STRIPE_SECRET_KEY"),
            base_addresses={"api": url, "files": url, "connect": url, "meter_events": url}
            if url
            else {},
            max_network_retries=0,
            http_client=http,
        )
    except (stripe.AuthenticationError, stripe.PermissionError):
        raise SetupProblem("stripe", "Stripe refused the operator's key.") from None
    except stripe.InvalidRequestError as error:
        raise SetupProblem("stripe", f"Stripe refused a request: {error.user_message}") from None
    except stripe.StripeError as error:
        message = f"Stripe gave no usable reply ({type(error).__name__})."
        raise Unavailable("stripe", message) from None
    finally:
        http.close()
