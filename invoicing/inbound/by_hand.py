"""The files that a taxpayer with no channel of its own carries to the authority."""

from collections.abc import Iterable
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import Q

from adapters.printing import File
from adapters.records import State
from invoicing.fiscal.snapshots import view_of
from invoicing.models import FiscalRecord

WAITING = Q(state=State.PENDING, routing__by_hand=True) & (
    # Until its invoice is issued, a note would have nothing to correct.
    Q(waits_for=None) | Q(waits_for__state__in=FiscalRecord.REGISTERED)
)


def bundle(records: Iterable[FiscalRecord]) -> File:
    """One record's file as it is, or several in an archive, each under the name it must keep."""
    files = [record.company.regime_class.legal_file(view_of(record)) for record in records]
    if len(files) == 1:
        return files[0]
    with ZipFile(packed := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for file in files:
            archive.writestr(file.name, file.content)
    return File("to-send.zip", "application/zip", packed.getvalue())
