"""Why an attempt failed, in plain words, and whether trying again can help."""

import re
from dataclasses import dataclass

from django.utils.translation import gettext as _

from accounts.messages import translated
from adapters.economic.endpoints import SERVICE
from adapters.economic.replies import KEY_CONFLICTS, Refused, Throttled
from adapters.errors import ServiceError, SetupProblem
from economics_sync.models import Cause


class Blocked(Exception):  # noqa: N818
    """Only a person can remove this obstacle."""

    def __init__(self, message: str, cause: Cause = Cause.SETUP) -> None:
        super().__init__(message)
        self.cause = cause


@dataclass(frozen=True, slots=True)
class Failure:
    cause: Cause
    message: str
    retry_after: float = 0

    @property
    def needs_a_person(self) -> bool:
        return self.cause in (Cause.SETUP, Cause.CLOSED_PERIOD, Cause.REFUSED)

    @property
    def stops_the_company(self) -> bool:
        """The company's other uploads would meet the same."""
        return self.cause == Cause.ACCESS or self.retry_after > 0


def failure_of(error: Exception) -> Failure:
    match error:
        case Blocked():
            return Failure(error.cause, str(error))
        case Refused() if error.code in KEY_CONFLICTS:
            message = _("e-conomic knows an earlier request for this voucher. It is looked for.")
            return Failure(Cause.UNAVAILABLE, message)
        case Refused():
            message = _("e-conomic refused it: %s") % error
            reference = _("Reference for e-conomic's support: %s.") % error.log_id
            return Failure(Cause.REFUSED, f"{message} {reference}" if error.log_id else message)
        case Throttled():
            message = _("e-conomic asks for a pause of %d seconds.") % error.retry_after
            return Failure(Cause.THROTTLED, message, error.retry_after)
        case SetupProblem():
            return _setup_failure(error)
        case ServiceError():
            detail = re.sub(f"^{SERVICE}", "e-conomic", translated(error))
            message = _("e-conomic is not answering. (%s)") % detail
            return Failure(Cause.UNAVAILABLE, message, error.retry_after)
    return Failure(Cause.INTERNAL, _("Fiscal itself failed. The server's log has the details."))


def _setup_failure(error: SetupProblem) -> Failure:
    if (error.service, error.code) == (SERVICE, "401"):
        message = _("e-conomic refused the tokens as wrong or revoked. Enter new ones.")
    elif (error.service, error.code) == (SERVICE, "403"):
        message = _("The app's role in e-conomic does not allow this. Grant it bookkeeping access.")
    else:
        return Failure(Cause.INTERNAL, translated(error))
    return Failure(Cause.ACCESS, message)
