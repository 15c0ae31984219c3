"""PostgreSQL refuses any change to the journal, and what is forced past it is detected."""

import re
import subprocess
import sys
from contextlib import contextmanager
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import DatabaseError, connection, transaction

from accounts.models import Alert
from adapters.france.archive import verify_archive
from invoicing import checks
from invoicing.journal import checks as journal_checks
from invoicing.journal.book import TillBook, journalled_tills
from invoicing.journal.models import JournalArchive, JournalEntry, JournalReport
from invoicing.models import Chain, RecordVersion
from tests.support import ROOT
from tests.support.books import expect
from tests.support.france import BUSINESS, line, paris


@pytest.fixture
def archive(shop, travel):
    """December's, from a journal that has entries in every register."""
    sale = shop.sell()
    shop.act(201, sale, "duplicates")
    shop.sell(customer=BUSINESS)
    travel(paris(2027, 12, 30, 9))
    shop.act(201, sale, "refunds")
    travel(paris(2028, 1, 1, 9))
    shop.sell()
    shop.run_job("closings")
    return shop.file("archives", shop.list("archives")[0])


@contextmanager
def past_the_triggers():
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        yield


def faults():
    return [*journal_checks.journals(), *checks.records()]


@contextmanager
def forced(row, **changes):
    """The row changed, or with no changes removed, and afterwards put back."""
    rows = type(row).objects.filter(id=row.id)
    with past_the_triggers():
        rows.update(**changes) if changes else rows._raw_delete("default")
    yield
    with past_the_triggers():
        rows._raw_delete("default")
        type(row).objects.bulk_create([row])


def altered(content):
    """An entry stays well-formed: one digit of a date differs. Anything else is cut short."""
    changed, count = re.subn(rb'"20(?=\d\d-\d\d-\d\d)', b'"21', bytes(content), count=1)
    return changed if count else changed[:-1]


def repacked(archive, name, content):
    buffer = BytesIO()
    with ZipFile(BytesIO(archive)) as old, ZipFile(buffer, "w") as new:
        members = {each: old.read(each) for each in old.namelist()} | {name: content}
        for each, data in members.items():
            if data is not None:
                new.writestr(each, data)
    return buffer.getvalue()


def test_postgresql_refuses_to_change_the_journal(archive):
    assert JournalReport.objects.exists()
    for model in (JournalEntry, JournalArchive, JournalReport, RecordVersion):
        table = model._meta.db_table
        for statement in ("UPDATE {} SET content = 'x'", "DELETE FROM {}", "TRUNCATE {} CASCADE"):
            with pytest.raises(DatabaseError, match="Cannot"), connection.cursor() as cursor:
                cursor.execute(statement.format(table))


def test_changing_or_removing_any_row_is_detected(archive):
    rows = [
        *JournalEntry.objects.all(),
        *RecordVersion.objects.all(),
        *JournalArchive.objects.all(),
    ]
    assert len(TillBook(journalled_tills().get()).heads()) == 8
    assert faults() == []

    for row in rows:
        with forced(row, content=altered(row.content)):
            assert faults(), f"{row} was changed."
        with forced(row):
            assert faults(), f"{row} was removed."

    assert faults() == []


def test_changing_what_is_stored_beside_an_entry_is_detected(archive):
    day = JournalEntry.objects.filter(register="day").first()
    ticket = RecordVersion.objects.get(legal_number="T1-00000001")
    changes = [
        (day, {"ends_on": "2027-11-30"}),
        (day, {"register": "event"}),
        (day, {"chain": None}),
        (day, {"link": {}}),
        (day, {"content": b"\xff"}),
        (JournalEntry.objects.get(register="duplicate"), {"record": None}),
        (ticket, {"facts": {**ticket.facts, "line_count": 2}}),
        (ticket, {"legal_number": "T1-00000009"}),
        (JournalReport.objects.get(), {"totals": []}),
    ]

    for row, change in changes:
        with forced(row, **change):
            assert faults(), change


def test_cutting_a_chain_short_is_detected_even_with_its_head_mended(archive):
    before, last = JournalEntry.objects.filter(register="day").order_by("position")
    chain = Chain.objects.get(id=last.chain_id)

    with forced(last), forced(chain, length=1, head=before.link):
        assert "day 2: It is missing" in " ".join(faults())


def test_removing_a_whole_chain_is_detected(archive):
    duplicate = JournalEntry.objects.get(register="duplicate")

    with forced(duplicate), forced(Chain.objects.get(id=duplicate.chain_id)):
        assert "duplicate 1: It is missing" in " ".join(faults())


def test_a_closing_reports_an_altered_ticket_and_sales_go_on(shop):
    shop.sell(line("10"))
    shop.sell(line("20"))
    ticket = RecordVersion.objects.get(position=1)

    with forced(ticket, content=altered(ticket.content)):
        closing = shop.post("closings")
        shop.sell()

    assert closing["totals"]["total_amount"] == 24
    assert "ticket 1" in Alert.objects.get(code="journal_altered").message
    assert shop.list("entries", register="event")[-1]["signed_data"]["code"] == 90


def test_an_altered_closing_never_restarts_the_perpetual_total(api, shop):
    shop.sell()
    shop.post("closings")

    with forced(JournalEntry.objects.get(register="day"), content=b"{}"):
        assert expect(409, api.post("/v1/journal/closings", shop.here))["code"] == "journal_broken"
        assert shop.list("closings")[0]["totals"] is None
        shop.sell()

    assert shop.post("closings")["totals"]["perpetual_total"] == 24


def test_changing_or_removing_any_line_of_an_archive_is_detected(archive):
    assert verify_archive(archive) == []
    with ZipFile(BytesIO(archive)) as opened:
        members = {name: opened.read(name).splitlines(True) for name in opened.namelist()}
    assert all(members.values())
    assert "article 286" in b"".join(members["LISEZMOI.txt"]).decode()
    assert (
        verify_archive(repacked(archive, "tickets.jsonl", b"".join(members["tickets.jsonl"]))) == []
    )

    for name, lines in members.items():
        assert verify_archive(repacked(archive, name, None)), name
        for index, old in list(enumerate(lines))[:: 1 if ".json" in name else 15]:
            middle = len(old) // 2
            flipped = old[:middle] + bytes([old[middle] ^ 1]) + old[middle + 1 :]
            for new in (flipped, b"", old * 2):
                content = b"".join([*lines[:index], new, *lines[index + 1 :]])
                assert verify_archive(repacked(archive, name, content)), (name, index)
    assert verify_archive(repacked(archive, "autre.txt", b""))


def test_a_damaged_file_gets_a_fault_and_no_crash(archive):
    for length in range(0, len(archive), 499):
        assert verify_archive(archive[:length])
    # Bytes that ZIP does not cover, such as a file's date, may change unnoticed.
    flips = (
        archive[:i] + bytes([archive[i] ^ 64]) + archive[i + 1 :]
        for i in range(0, len(archive), 131)
    )
    found = [bool(verify_archive(each)) for each in flips]
    assert sum(found) > 0.8 * len(found)


def test_the_command_checks_an_archive_with_no_database(archive, tmp_path):
    def verify(content):
        (tmp_path / "archive.zip").write_bytes(content)
        arguments = ["--archive", tmp_path / "archive.zip", "--data-dir", tmp_path / "none"]
        command = [sys.executable, "-m", "fiscal_project", "verify", *arguments]
        done = subprocess.run(command, cwd=ROOT, env={}, capture_output=True, text=True)
        return done.returncode, done.stdout

    assert verify(archive) == (0, f"{tmp_path / 'archive.zip'}: ok\n")
    status, output = verify(repacked(archive, "tickets.jsonl", b""))
    assert (status, "FAULT  tickets.jsonl" in output) == (1, True)
    assert not (tmp_path / "none").exists()
