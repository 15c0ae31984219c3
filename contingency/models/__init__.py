from importlib import import_module

from contingency.models.periods import ContingencyEntry, ContingencyPeriod
from contingency.models.reports import ContingencyEvent, Lote

__all__ = ["ContingencyEntry", "ContingencyEvent", "ContingencyPeriod", "Lote"]

import_module("contingency.argentina.models")
