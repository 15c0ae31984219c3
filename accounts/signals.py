"""What this package tells those above it. Both are sent inside the transaction, with `company`."""

from django.dispatch import Signal

company_created = Signal()

credentials_changed = Signal()
"""A certificate, a secret or a setting changed, so documents that wait may now go through."""
