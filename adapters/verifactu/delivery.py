"""From batches and AEAT's replies to a verdict for each record."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from adapters.oversight import NUMBER_TAKEN
from adapters.records import Outcome, Record, Remark, Report, Verdict
from adapters.spain.annulments import REGISTERED, has_taken_number
from adapters.verifactu.client import Client
from adapters.verifactu.replies import TECHNICAL, USUAL_WAIT, Entry, Fault, Line, Row

BATCH_SIZE = 1000
# AEAT warns from 240 s (2004). The rest is for the journey and for the two clocks.
LATE_AFTER = timedelta(seconds=180)
# Faults that one record can cause, although they refuse its whole batch.
_FAULTS_OF_A_RECORD = ("4102", "4103", "4106", "4109", "4113", "4119", "4136", "4137")
_NEEDS_NO_AMENDMENT = ("2004", "2009")


def send(client: Client, records: Sequence[Record]) -> Report:
    size = records[0].details.get("batch_limit", BATCH_SIZE)
    batch, rest = records[:size], records[size:]
    verdicts = {each.id: Verdict(Outcome.UNDECIDED, follow_up=0) for each in rest}
    late = datetime.now(UTC) - LATE_AFTER
    after_incident = any(each.maybe_delivered or each.built_at < late for each in batch)
    try:
        submission = client.submit([r.built.content for r in batch], after_incident=after_incident)
    except Fault as fault:
        if fault.code not in _FAULTS_OF_A_RECORD:
            raise
        return Report(verdicts | _narrow_down(batch, fault), pause=USUAL_WAIT)
    by_key = {(line.number, line.issued_on, line.annuls): line for line in submission.lines}
    answered = [
        (record, line)
        for record in batch
        if (line := by_key.get((*_key(record), record.built.facts["annuls"])))
    ]
    held = _look_up(client, [record for record, line in answered if line.duplicate])
    for record, line in answered:
        verdicts[record.id] = judge(record, line, submission.csv, held.get(_key(record)))
    return Report(verdicts, pause=submission.wait)


def ask(client: Client, records: Sequence[Record]) -> Report:
    """What the consulta does not show is safe to send again: AEAT refuses a duplicate."""
    held = _look_up(client, records)
    verdicts, arrived = {}, set()
    # A row shows an invoice's last record only. An annulment vouches for what went before it,
    # and an amendment that is sent again would undo the annulment.
    for record in reversed(records):
        row = held.get(_key(record))
        if row and row.is_stored and (row.huella == record.built.signature or row in arrived):
            arrived.add(row)
            verdicts[record.id] = _accepted(row)
        else:
            verdicts[record.id] = Verdict(Outcome.ABSENT)
    return Report(verdicts, pause=USUAL_WAIT if arrived else 0)


def judge(record: Record, line: Line, csv: str, held: Row | None) -> Verdict:
    """`held` is what the consulta shows under the number of a duplicate."""
    if line.is_stored:
        return _accepted(line, csv)
    if line.state != "Incorrecto" or any(each.code in TECHNICAL for each in line.remarks):
        return Verdict(Outcome.UNDECIDED, remarks=line.remarks)
    if line.duplicate is None:
        return Verdict(Outcome.REJECTED, remarks=line.remarks)
    if _is_own_duplicate(record, held):
        return _accepted(line.duplicate)
    return Verdict(Outcome.REJECTED, remarks=line.remarks, details={NUMBER_TAKEN: True})


def _is_own_duplicate(record: Record, held: Row | None) -> bool:
    """The Huella decides where it can: a restored database has forgotten its earlier tries."""
    if held and held.huella == record.built.signature:
        return True
    # Once annulled, a row may show the annulment's Huella, so it proves nothing.
    is_another = (held and not held.is_annulled) or has_taken_number(record)
    return record.maybe_delivered and not is_another


def _accepted(entry: Entry, csv: str = "") -> Verdict:
    needs_amendment = any(each.code not in _NEEDS_NO_AMENDMENT for each in entry.remarks)
    details = {**REGISTERED, "needs_amendment": needs_amendment}
    return Verdict(Outcome.ACCEPTED, csv, entry.remarks, details)


def _narrow_down(batch: Sequence[Record], fault: Fault) -> dict[str, Verdict]:
    """Halve the batch at each turn, until the one record at fault is rejected on its own."""
    remarks = (Remark(fault.code, str(fault)),)
    if len(batch) == 1:
        return {batch[0].id: Verdict(Outcome.REJECTED, remarks=remarks)}
    details = {"batch_limit": (len(batch) + 1) // 2}
    again = Verdict(Outcome.UNDECIDED, remarks=remarks, details=details, follow_up=0)
    return {each.id: again for each in batch}


def _look_up(client: Client, records: Sequence[Record]) -> dict[tuple[str, str], Row]:
    """One query for each day of issue. Empty where the certificate may send but not consult."""
    numbers_by_day = defaultdict(set)
    for record in records:
        number, issued_on = _key(record)
        numbers_by_day[record.built.facts["period"], issued_on].add(number)
    held = {}
    try:
        for (period, issued_on), numbers in numbers_by_day.items():
            only = min(numbers) if len(numbers) == 1 else ""
            for row in client.consult(period, number=only, issued_on=issued_on):
                if row.number in numbers:
                    held[row.number, row.issued_on] = row
    except Fault:
        return held
    return held


def _key(record: Record) -> tuple[str, str]:
    return record.built.legal_number, record.built.facts["issued_on"]
