from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

REGIMES = ("el_salvador", "argentina")


class ContingencyConfig(AppConfig):
    name = "contingency"
    verbose_name = _("Contingency")

    def ready(self) -> None:
        for regime in REGIMES:
            import_module(f"contingency.{regime}.receivers").connect()
