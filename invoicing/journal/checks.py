"""What `fiscal verify` rechecks about till journals. Each yielded text is a fault."""

from collections.abc import Iterator
from hashlib import sha256

from django.db import connection, transaction

from accounts.models import PointOfSale
from adapters.till_journal import SALES, BrokenEntry, Register
from invoicing import chains
from invoicing.journal.book import ROWS_AT_A_TIME, TillBook, journalled_tills
from invoicing.journal.models import JournalArchive, JournalEntry, JournalReport
from invoicing.journal.reports import company_journal
from invoicing.models import Chain


def journals() -> Iterator[str]:
    for till in journalled_tills():
        yield from (f"{till.company}: till {till.number}: {each}" for each in till_faults(till))
    for report in JournalReport.objects.exclude(revision=None).select_related("company").iterator():
        if not _adds_up(report):
            yield f"{report.company}: report {report}: Its totals are not those of its closings."


def till_faults(till: PointOfSale) -> list[str]:
    with transaction.atomic(durable=True):
        # Entries cite other chains, so all must be read as they stood at one moment.
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        book = TillBook(till)
        faults = list(book.journal.audit())
        for register, chain in book.chains().items():
            _walk(book, register, chain, faults)
        if JournalEntry.objects.filter(point_of_sale=till, chain=None).exists():
            faults.append("An entry stands outside its chain.")
        return faults


def _adds_up(report: JournalReport) -> bool:
    closings = JournalEntry.objects.filter(id__in=report.closing_ids)
    contents = map(bytes, closings.values_list("content", flat=True))
    try:
        totals = company_journal(report.company).report_totals(contents, report.period)
    except BrokenEntry:
        return False
    return bool(totals == report.totals)


def _walk(book: TillBook, register: Register, chain: Chain, faults: list[str]) -> None:
    rows = book.rows(register)
    rows = rows.only("position", "link") if register in SALES else rows.select_related("company")
    for row, _previous in chains.walk(chain, rows.iterator(ROWS_AT_A_TIME), faults):
        if register not in SALES and not _repeats_its_content(row, book.till):
            faults.append(f"{register} {row.position}: Its columns differ from what was signed.")
        if register == Register.ARCHIVE:
            faults += [f"{register} {row.position}: {each}" for each in archive_faults(book, row)]
    if rows.filter(position__gt=chain.length).exists():
        faults.append(f"Chain {chain.key} has entries beyond its recorded head.")


def _repeats_its_content(row: JournalEntry, till: PointOfSale) -> bool:
    entry = row.entry
    return entry is not None and (
        (row.company_id, row.point_of_sale_id) == (till.company_id, till.id)
        and (row.register, row.position, row.link) == (entry.register, entry.number, entry.link)
        and (row.starts_on, row.ends_on) == (entry.starts_on, entry.ends_on)
        and row.created_at == entry.recorded_at
        and str(row.record_id or "") == entry.record_id
    )


def archive_faults(book: TillBook, manifest: JournalEntry) -> list[str]:
    archive = JournalArchive.objects.filter(manifest=manifest).first()
    if archive is None:
        return ["Its file is missing."]
    content = archive.file.content
    if sha256(content).hexdigest() != archive.sha256:
        return ["Its file differs from its recorded digest."]
    return book.journal.audit_archive(content, bytes(manifest.content))
