"""What `invoicing` tells the packages above it. Each is sent inside the causing transaction."""

from django.dispatch import Signal

invoice_finalizing = Signal()
"""`invoice`, about to be stored as finalized, and perhaps without a row or a number yet."""

invoice_finalized = Signal()
"""`invoice`, with its `record`. Sent for notes too, with counters locked: be quick."""

invoice_voided = Signal()
"""`invoice`: the original, whose reversing note has just been finalized."""

records_settled = Signal()
"""`records`: those that have just become accepted, rejected or withdrawn."""

service_returned = Signal()
"""`service` and `environment`: a call succeeded after failures."""
