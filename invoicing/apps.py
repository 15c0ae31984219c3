from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

LISTENERS = ("catalogue", "delivery", "ledger", "notifications", "printing")
"""Those that serve every regime. A regime declares the others that it needs."""


class InvoicingConfig(AppConfig):
    name = "invoicing"
    verbose_name = _("Invoicing")

    def ready(self) -> None:
        for package in LISTENERS:
            import_module(f"invoicing.{package}.receivers").connect()
