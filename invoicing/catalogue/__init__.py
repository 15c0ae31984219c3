"""Clients, products, taxes and tax rules. Invoices keep their own snapshots of these."""
