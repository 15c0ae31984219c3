"""Finds out whether Hacienda sealed a document whose reply never came."""

from collections.abc import Mapping, Sequence

from adapters.records import Outcome, Verdict
from contingency.el_salvador import signatures
from contingency.el_salvador.shifts import Shift
from contingency.models import ContingencyEntry
from invoicing.delivery import settling
from invoicing.fiscal import building
from invoicing.models import FiscalRecord

AT_A_TIME = 20


def ask_about_first_tries(shift: Shift) -> None:
    """An event may not list a sealed document, so this comes before the event."""
    doubtful = signatures.held().filter(
        contingency_entry__period=shift.period, contingency_entry__must_ask=True
    )
    while records := list(doubtful[:AT_A_TIME]):
        shift.check_time()
        seals = seals_of(shift, records)
        with shift.storing():
            adopt_for_normal_versions(seals)
            ContingencyEntry.objects.filter(record__in=records).update(must_ask=False)
            ContingencyEntry.objects.filter(record__in=list(seals)).update(event=None)


def seals_of(shift: Shift, records: Sequence[FiscalRecord]) -> dict[str, Verdict]:
    """The acceptances among these, by record id."""
    answers = {
        str(record.id): shift.hacienda([record.id]).query(record.document_type, record.fiscal_id)
        for record in records
    }
    return {key: each for key, each in answers.items() if each.outcome == Outcome.ACCEPTED}


def adopt_for_normal_versions(seals: Mapping[str, Verdict]) -> None:
    """The first try did arrive. Hacienda's copy prevails (Normativa 11.2), so it is ours again."""
    if not seals:
        return
    tried = signatures.held().filter(id__in=list(seals), contingency_entry__was_tried=True)
    for record in settling.lock(tried):
        normal = record.versions.filter(contingency__isnull=True, awaits_signature=False)
        building.restore(record, normal.latest("number"))
    settling.settle(seals)
