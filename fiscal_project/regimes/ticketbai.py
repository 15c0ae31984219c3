"""The Basque provinces' TicketBAI: a chain of signed files."""

from fiscal_project.regimes.features import CHAIN_HEALTH
from fiscal_project.regimes.parts import Declaration, Load, Simulator

DECLARATION = Declaration(
    simulator=Simulator(package="sandbox.ticketbai", service="ticketbai"),
    features=(CHAIN_HEALTH,),
    load=Load(sample="gipuzkoa"),
)
