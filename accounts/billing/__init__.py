"""Usage counts, and metered billing through Stripe where the operator sets it up."""
