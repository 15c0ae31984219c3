"""El Salvador: an outage is reported in an event, and its documents follow in lotes."""

from django.utils.translation import gettext_lazy as _

from fiscal_project.regimes.features import OUTAGE_PERIODS
from fiscal_project.regimes.parts import Declaration, Feature, Job, Outage, Simulator

_CONTINGENCY = Feature(
    receivers="contingency.el_salvador.receivers",
    jobs=(
        Job(
            "contingency",
            10,
            "contingency.el_salvador.jobs:recover",
            _("Recovers from outages in El Salvador"),
            delivers=True,
        ),
        Job(
            "lotes",
            5,
            "contingency.el_salvador.jobs:work_lotes",
            _("Submits and follows lotes"),
            delivers=True,
        ),
    ),
)

DECLARATION = Declaration(
    simulator=Simulator(
        package="sandbox.el_salvador", service="hacienda", other_services=("firmador",)
    ),
    features=(OUTAGE_PERIODS, _CONTINGENCY),
    tour=Outage(
        regime="el_salvador",
        sample="el_salvador",
        authority="Hacienda",
        number="numero_control",
        seal="sello_recibido",
        sales=250,
        reports={"events": 1, "lotes": 3},
    ),
)
