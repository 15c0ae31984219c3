"""Argentina: routes that answer with a verdict or nothing, and a CAEA to sell under in outages."""

from django.utils.translation import gettext_lazy as _

from fiscal_project.regimes.features import OUTAGE_PERIODS
from fiscal_project.regimes.parts import Declaration, Entry, Feature, Job, Json, Load, Simulator

_AUTHORIZATION = Feature(
    receivers="invoicing.authorization.receivers", urls="invoicing.authorization.urls"
)
_CAEA = Feature(
    receivers="contingency.argentina.receivers",
    jobs=(
        Job(
            "caea",
            10,
            "contingency.argentina.jobs:run",
            _("Fetches and reports Argentina's CAEA"),
            delivers=True,
            prepares=True,
        ),
    ),
    urls="contingency.argentina.urls",
    menu=(Entry("ARCA", "verified", ["contingency.Caea", "invoicing.ArcaRequest"]),),
)


def _voucher(ids: Json) -> tuple[str, Json]:
    return "/v1/arca/invoices", {
        "clientId": ids["client_id"],
        "pointOfSaleId": ids["point_of_sale_id"],
        "items": [{"productId": ids["product_id"], "quantity": 1}],
    }


DECLARATION = Declaration(
    simulator=Simulator(package="sandbox.argentina", service="arca"),
    features=(OUTAGE_PERIODS, _AUTHORIZATION, _CAEA),
    load=Load(own_sales={"argentina": _voucher}),
)
