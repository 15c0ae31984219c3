"""Italy: FatturaPA invoices through the Sistema di Interscambio (SdI)."""
