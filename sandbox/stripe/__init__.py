"""Stripe, as far as metered billing needs it."""

from sandbox.stripe.service import Stripe

SERVICES = [Stripe]
