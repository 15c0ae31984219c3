"""Where a regime's own duties, such as its outage procedure, plug into issuing and delivery."""

from collections.abc import Sequence
from dataclasses import dataclass

from accounts.models import Company, PointOfSale
from adapters.document import Document, Facts
from adapters.errors import Unavailable
from invoicing.models import FiscalRecord


@dataclass(frozen=True, slots=True)
class Arrangement:
    contingency: Facts | None = None
    """Becomes `Document.contingency`."""
    held: bool = False
    """The procedure delivers it. The ordinary queue leaves it alone."""


class Procedure:
    """Does nothing. All hooks but `attend` run inside a transaction and may not use the network."""

    def arrange(self, till: PointOfSale, document: Document, *, conditional: bool) -> Arrangement:
        """Return how a document is issued, before any number is taken. May raise `Invalid`."""
        return Arrangement()

    def issued(self, record: FiscalRecord, document: Document) -> None:
        """Take note of a record that has just been stored with its invoice."""

    def attend(self, record: FiscalRecord, seconds: float) -> None:
        """The caller will wait so many seconds more for a record that is held, whose try has
        just failed, or that cannot be tried now. The record is not locked, and is read again.
        """

    def stalled(self, records: Sequence[FiscalRecord], error: Unavailable) -> None:
        """These locked, pending records have used up their quick tries, or their circuit is open.

        Those that the procedure does not hold stay on the retry ladder, and are offered again.
        """

    def corrected(self, record: FiscalRecord, document: Document) -> None:
        """A correction has just put this locked record back in the ordinary queue."""


NONE = Procedure()
_by_regime: dict[str, Procedure] = {}


def register(regime: str, procedure: Procedure) -> None:
    _by_regime[regime] = procedure


def procedure_for(company: Company) -> Procedure:
    """Return the procedure of the company's regime, or one that does nothing."""
    return _by_regime.get(company.regime, NONE)
