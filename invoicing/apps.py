from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from invoicing.wiring import present

LISTENERS = (
    "catalogue",
    "delivery",
    "ledger",
    "authorization",
    "chain_health",
    "inbound",
    "journal",
    "notifications",
    "printing",
)


class InvoicingConfig(AppConfig):
    name = "invoicing"
    verbose_name = _("Invoicing")

    def ready(self) -> None:
        for module in present(f"invoicing.{package}.receivers" for package in LISTENERS):
            import_module(module).connect()
