"""The console's pages for connections and uploads, and what they add to an invoice's."""

from economics_sync.admin import connections, invoices, uploads

__all__ = ["connections", "invoices", "uploads"]
