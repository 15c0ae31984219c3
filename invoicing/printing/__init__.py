"""The legible invoice, the basket receipt and the buyer's status page."""
