"""Outages in the console: period, events, lotes and documents."""

from contingency.admin import documents, periods, reports

__all__ = ["documents", "periods", "reports"]
