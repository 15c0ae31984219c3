"""Whether a location could sell, found out without issuing anything."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Location
from accounts.sites import first_till, regime_for
from adapters.document import Charge, Document, Line
from adapters.errors import Invalid, Problem, ServiceError, SetupProblem, refuse
from adapters.wire import Wire

PROBE_SECONDS = 20


@dataclass(frozen=True, slots=True)
class ConnectionTest:
    status: str
    """`ok`, `setup_problem` or `unavailable`."""
    message: str
    tax_authority_code: str = ""

    @property
    def ok(self) -> bool:
        return self.status == "ok"


def check_connection(location: Location) -> ConnectionTest:
    """Call it outside any transaction."""
    regime = regime_for(first_till(location))
    try:
        regime.probe(Wire(budget=PROBE_SECONDS))
        refuse(obstacles(location))
    except Invalid as error:
        return ConnectionTest("setup_problem", str(error))
    except ServiceError as error:
        status = "setup_problem" if isinstance(error, SetupProblem) else "unavailable"
        return ConnectionTest(status, str(error), error.code)
    message = _("%s answered and took the credentials.") % regime.profile.authority
    return ConnectionTest("ok", message)


def obstacles(location: Location) -> list[Problem]:
    """What the regime would hold against the location itself, were it to sell now."""
    regime = regime_for(first_till(location))
    charges = tuple(Charge(usual.tax) for usual in regime.profile.usual_taxes[:1])
    line = Line(
        number=1, description="Test", quantity=Decimal(1), unit_price=Decimal(1), charges=charges
    )
    sale = Document(
        id=str(location.id),
        issued_at=timezone.now().astimezone(location.zone),
        issuer=regime.site.issuer,
        currency=regime.profile.currency,
        payment_method="cash",
        lines=(line,),
    )
    try:
        regime.prepare(sale)
    except Invalid as refusal:
        return [each for each in refusal.problems if each.field == "location_id"]
    return []
