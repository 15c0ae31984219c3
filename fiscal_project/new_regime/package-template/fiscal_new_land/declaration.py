"""What this regime adds to the server. Jobs, routes, menu entries and checks go in `features`."""

from fiscal_project.regimes.parts import Declaration, Simulator

DECLARATION = Declaration(
    simulator=Simulator(package="fiscal_new_land.simulator", service="new_land_tax"),
    features=(),
)
