"""Trying a location's credentials against its authority, without issuing anything."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from accounts.models import Location
from accounts.sites import first_till, regime_for
from adapters.errors import Invalid, ServiceError, SetupProblem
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
    except Invalid as error:
        return ConnectionTest("setup_problem", str(error))
    except ServiceError as error:
        status = "setup_problem" if isinstance(error, SetupProblem) else "unavailable"
        return ConnectionTest(status, str(error), error.code)
    message = _("%s answered and took the credentials.") % regime.profile.authority
    return ConnectionTest("ok", message)
