"""What each regime adds to the server besides its adapter: one module each, named as the regime.

A regime from another package keeps the same in a module `declaration` beside its adapter.
These modules are read before Django is set up, so they name code by its path and import no model.
"""

from collections.abc import Mapping
from importlib import import_module

from adapters.registry import BUILT_IN, REGIMES, package_of
from fiscal_project.regimes.parts import Declaration


def _declaration_of(name: str) -> Declaration:
    module = f"{__name__}.{name}" if name in BUILT_IN else f"{package_of(name)}.declaration"
    found: Declaration = import_module(module).DECLARATION
    return found


DECLARATIONS: Mapping[str, Declaration] = {name: _declaration_of(name) for name in REGIMES}

_DECLARED = [feature for each in DECLARATIONS.values() for feature in each.features]
FEATURES = list(dict.fromkeys(_DECLARED))
"""Each once, though several regimes may declare it."""

REGIME_JOBS = [job for feature in FEATURES for job in feature.jobs]

TOUR = next(each.tour for each in DECLARATIONS.values() if each.tour)
"""The outage that the demo shows. Benchmarks that need only one shop use its sample too."""
