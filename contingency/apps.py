from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from invoicing.wiring import present

REGIMES = ("el_salvador", "argentina")


class ContingencyConfig(AppConfig):
    name = "contingency"
    verbose_name = _("Contingency")

    def ready(self) -> None:
        for module in present(f"contingency.{regime}.receivers" for regime in REGIMES):
            import_module(module).connect()
