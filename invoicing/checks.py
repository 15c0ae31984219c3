"""What `fiscal verify` rechecks about fiscal records. Each yielded text is a fault."""

from collections.abc import Iterator

from django.db.models import Count, Q

from accounts.models import Certificate, Company
from adapters.document import Facts
from invoicing import chains
from invoicing.fiscal.counters import series_key
from invoicing.models import Chain, Counter, FiscalRecord, Invoice, RecordVersion

ROWS_AT_A_TIME = 500


def records() -> Iterator[str]:
    for invoice in Invoice.objects.filter(status__in=Invoice.ISSUED, record=None):
        yield f"{invoice.company}: {invoice} has no fiscal record."
    for company in Company.objects.all():
        unchained = RecordVersion.objects.filter(record__company=company, chain=None)
        keys = public_keys(company)
        for version in unchained.iterator(ROWS_AT_A_TIME):
            yield from _version_faults(company, version, keys, None)
        for chain in company.chains.all():
            yield from chain_faults(chain)


def chain_faults(chain: Chain) -> Iterator[str]:
    """Recompute a chain of documents. A chain of other rows is its owner's to check."""
    if chain.key.startswith(chains.NOT_OF_DOCUMENTS):
        return
    versions = RecordVersion.objects.filter(chain=chain).order_by("position")
    keys = public_keys(chain.company)
    breaks: list[str] = []
    for version, previous in chains.walk(chain, versions.iterator(ROWS_AT_A_TIME), breaks):
        yield from _version_faults(chain.company, version, keys, previous)
    yield from (f"{chain.company}: {text}" for text in breaks)


def public_keys(company: Company) -> list[str]:
    certificates = Certificate.objects.filter(company=company).order_by("-created_at")
    return list(certificates.values_list("public_pem", flat=True))


def wrong_with(
    company: Company, version: RecordVersion, keys: list[str], previous: Facts | None
) -> list[str]:
    try:
        return company.regime_class.verify(
            version.artifact, public_keys=keys, previous_link=previous
        )
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        return [f"It cannot be read: {error!r}"]


def _version_faults(
    company: Company, version: RecordVersion, keys: list[str], previous: Facts | None
) -> list[str]:
    return [f"{company}: {version}: {f}" for f in wrong_with(company, version, keys, previous)]


def numbers() -> Iterator[str]:
    """Every number up to each of our own counters belongs to a document, and none beyond it."""
    prefix = series_key("")
    for counter in Counter.objects.filter(key__startswith=prefix).select_related("company"):
        series = counter.key.removeprefix(prefix)
        in_series = FiscalRecord.objects.filter(company=counter.company, series=series)
        counted = Q(sequence_number__gt=counter.floor, sequence_number__lte=counter.value)
        used = in_series.aggregate(n=Count("sequence_number", distinct=True, filter=counted))["n"]
        if missing := counter.value - counter.floor - used:
            yield f"{counter.company}: series {series} lacks {missing} of its numbers."
        # Read in one statement, so that sales made meanwhile do not count.
        current = Counter.objects.filter(id=counter.id).values("value")
        if in_series.filter(numbered_by_till=False, sequence_number__gt=current).exists():
            yield f"{counter.company}: series {series} has numbers beyond its counter."
