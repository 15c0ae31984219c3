"""The console's pages for invoices, payments and fiscal records."""

from invoicing.admin import choices, invoices, payments, records, trial

__all__ = ["choices", "invoices", "payments", "records", "trial"]
