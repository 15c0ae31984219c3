from importlib import import_module

from contingency.models.periods import ContingencyEntry, ContingencyPeriod
from contingency.models.reports import ContingencyEvent, Lote
from invoicing.wiring import present

__all__ = ["ContingencyEntry", "ContingencyEvent", "ContingencyPeriod", "Lote"]

for module in present(["contingency.argentina.models"]):
    import_module(module)
