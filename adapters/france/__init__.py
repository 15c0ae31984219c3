"""France: the till journal, Factur-X invoices, and e-reporting."""
