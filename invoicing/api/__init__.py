"""The routes for till sales and invoices."""
