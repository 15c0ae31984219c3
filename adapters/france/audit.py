"""Rechecks a till's journal from its bytes: signatures, links, and every total."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence

from adapters.document import Facts
from adapters.france import closings, signing
from adapters.france.totals import Totals, sum_of
from adapters.messages import Message, about
from adapters.till_journal import CLOSINGS, SALES, BrokenEntry, Entry, Register


def audit(
    registers: Mapping[Register, Iterable[bytes]],
    public_keys: Sequence[str],
    *,
    till: tuple[str, int],
    whole: bool,
) -> list[str]:
    """`till` is the SIREN and the till's number. `whole` is false for one period's entries."""
    run = _Audit(public_keys, till, whole=whole)
    periods = {each: list(run.walk(each, registers[each])) for each in CLOSINGS}
    run.check_days(periods[Register.DAY], {each: registers[each] for each in SALES})
    for register, entries in periods.items():
        run.check_perpetual_totals(entries)
        if whole and register in closings.PARTS:
            run.check_sums(entries, periods[closings.PARTS[register]])
    for register in registers.keys() - {*CLOSINGS, *SALES}:
        for _entry in run.walk(register, registers[register]):
            pass
    if whole:
        run.check_citations()
    return run.faults


class _Audit:
    def __init__(self, public_keys: Sequence[str], till: tuple[str, int], *, whole: bool) -> None:
        self.faults: list[str] = []
        self._public_keys, self._till, self._whole = public_keys, till, whole
        self._last: dict[str, int] = {}
        self._cited: dict[str, tuple[int, str]] = {}

    def walk(self, register: Register, contents: Iterable[bytes]) -> Iterator[Entry]:
        """The sound entries. The others become faults."""
        before: Facts | None = {"number": 0, "signature": ""} if self._whole else None
        for index, content in enumerate(contents, 1):
            try:
                entry = signing.verified(content, self._public_keys)
            except BrokenEntry as fault:
                self.faults.append(
                    Message(
                        "%(register)s register, line %(line)s: %(fault)s",
                        register=register,
                        line=index,
                        fault=fault,
                    )
                )
                before = None
                continue
            cited = {"number": entry.number - 1, "signature": entry.previous_signature}
            if (entry.register, entry.data["siren"], entry.data["till"]) != (register, *self._till):
                self._fault(
                    entry,
                    Message("It is not of this till's %(register)s register.", register=register),
                )
            elif before not in (None, cited):
                self._fault(entry, Message("It does not follow the entry before it."))
            before = entry.link
            self._note(entry)
            yield entry

    def check_days(self, days: list[Entry], sales: Mapping[Register, Iterable[bytes]]) -> None:
        sums = [Totals() for _day in days]
        for register, contents in sales.items():
            ends = [day.data["sales"][register]["until"] for day in days]
            for sale in self.walk(register, contents):
                if (index := bisect_left(ends, sale.number)) < len(days):
                    sums[index].add_sale(sale.data)
        for day, totals in zip(days, sums, strict=True):
            found = (totals.summary(), totals.consumer_sales())
            if found != (day.data["totals"], day.data["consumer_sales"]):
                self._fault(day, Message("Its totals are not those of its sales."))

    def check_sums(self, periods: list[Entry], parts: list[Entry]) -> None:
        for period in periods:
            inside = (p.data for p in parts if period.starts_on <= p.ends_on <= period.ends_on)
            if sum_of(inside).summary() != period.data["totals"]:
                self._fault(period, Message("Its totals are not those of its closings."))

    def check_perpetual_totals(self, periods: list[Entry]) -> None:
        before: Facts | None = {} if self._whole else None
        for period in periods:
            if before is not None:
                expected = closings.perpetual_totals(period.data["totals"], before)
                if not expected.items() <= period.data.items():
                    self._fault(
                        period, Message("Its perpetual totals do not follow the last ones.")
                    )
            before = period.data

    def check_citations(self) -> None:
        """Entries cite the heads of other chains, so a chain cannot be cut short unseen."""
        for register, (number, witness) in self._cited.items():
            if number > self._last.get(register, 0):
                fault = Message("It is missing, though %(witness)s cites it.", witness=witness)
                self.faults.append(about(f"{register} {number}", fault))

    def _note(self, entry: Entry) -> None:
        self._last[entry.register] = entry.number
        for register, number in entry.data.get("heads", {}).items():
            if number > self._cited.get(register, (0, ""))[0]:
                self._cited[register] = number, f"{entry.register} {entry.number}"

    def _fault(self, entry: Entry, text: str) -> None:
        self.faults.append(about(f"{entry.register} {entry.number}", text))
