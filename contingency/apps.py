from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

REGIMES = ("el_salvador", "argentina")
"""Those with a procedure in this package. Their declarations connect it."""


class ContingencyConfig(AppConfig):
    name = "contingency"
    verbose_name = _("Contingency")
