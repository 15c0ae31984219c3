"""The `closings` job. It never closes a period before it has ended, forced or not."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby

from accounts.alerts import raise_alert, resolve_alert
from accounts.background import in_parallel
from accounts.errors import Conflict
from accounts.models import Company, PointOfSale
from adapters.errors import Invalid
from adapters.messages import Message
from invoicing.journal import closings, reports, sending
from invoicing.journal.book import journalled_tills

ALERT = "journal_stopped"


def close_due(*, force: bool = False) -> None:
    by_company = groupby(journalled_tills(), lambda till: till.company_id)
    in_parallel(_serve_company, [list(tills) for _id, tills in by_company])


def _serve_company(tills: list[PointOfSale]) -> None:
    company = tills[0].company
    # Read first, so that no period counts as ended unless its last day has been closed below.
    today = min(map(closings.today_at, tills))
    for till in tills:
        with _alerting(company, till):
            closings.close_ended_periods(till)
            closings.archive_closed_months(till)
    with _alerting(company, company):
        reports.make_ended(company, today)
    sending.deliver_reports(company)


@contextmanager
def _alerting(company: Company, subject: Company | PointOfSale) -> Iterator[None]:
    """A missing certificate or a damaged closing needs a person, and stops nothing else."""
    try:
        yield
    except (Invalid, Conflict) as refusal:
        message = Message(
            "Closings or reports of %(name)s cannot be made. %(reason)s",
            name=subject,
            reason=refusal,
        )
        raise_alert(company, ALERT, message, key=str(subject.id), target=subject)
    else:
        resolve_alert(company, ALERT, str(subject.id))
