"""Spain's VERI*FACTU: a chain of records, and the producer's declaration on show."""

from fiscal_project.regimes.features import CHAIN_HEALTH
from fiscal_project.regimes.parts import Declaration, Entry, Feature, Load, Simulator

_PRODUCERS_DECLARATION = Feature(
    menu=(Entry("Declaración responsable", "contract", [("", "declaration", "verifactu")]),)
)


def _number_in(key: str) -> str:
    """AEAT's key is issuer, number and date."""
    return key.partition("/")[2].rpartition("/")[0]


DECLARATION = Declaration(
    simulator=Simulator(package="sandbox.verifactu", service="aeat", fiscal_id_in=_number_in),
    features=(CHAIN_HEALTH, _PRODUCERS_DECLARATION),
    load=Load(peer="benchmarks.peer:compare"),
)
