"""The Spanish invoicing law that VERI*FACTU and TicketBAI share."""
