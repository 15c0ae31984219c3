from importlib import import_module

from invoicing.models.catalogue import Client, Product, StockMovement, Tax, TaxRate, TaxRule
from invoicing.models.delivery import Circuit, Exchange, Lane
from invoicing.models.invoices import Invoice, InvoiceLine, LineTax
from invoicing.models.payments import Payment, PaymentMethod
from invoicing.models.records import FiscalRecord, RecordVersion
from invoicing.models.sequences import Chain, ChainLink, Counter

# These packages keep their tables beside their code. Django must still see them.
for _package in ("authorization", "chain_health", "inbound", "journal"):
    import_module(f"invoicing.{_package}.models")

__all__ = [
    "Chain",
    "ChainLink",
    "Circuit",
    "Client",
    "Counter",
    "Exchange",
    "FiscalRecord",
    "Invoice",
    "InvoiceLine",
    "Lane",
    "LineTax",
    "Payment",
    "PaymentMethod",
    "Product",
    "RecordVersion",
    "StockMovement",
    "Tax",
    "TaxRate",
    "TaxRule",
]
