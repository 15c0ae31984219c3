"""The catalogue's pages in the console."""

from invoicing.catalogue.admin import clients, products, rules, taxes

__all__ = ["clients", "products", "rules", "taxes"]
