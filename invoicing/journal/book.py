"""A till's journal as rows: sales are versions of fiscal records, the rest `JournalEntry`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from itertools import takewhile
from typing import Any

from django.db.models import Max, Min, QuerySet
from django.utils.translation import gettext as _

from accounts.messages import keep
from accounts.models import PointOfSale
from accounts.sites import regime_for
from adapters.document import Facts
from adapters.errors import Invalid
from adapters.registry import REGIMES, regime_class
from adapters.till_journal import SALES, Entry, Journal, Register, journal_of
from invoicing import chains
from invoicing.checks import public_keys
from invoicing.journal.models import JournalEntry
from invoicing.models import Chain, RecordVersion

ROWS_AT_A_TIME = 500


def journalled_tills() -> QuerySet[PointOfSale]:
    """Inactive ones too: their periods still have to be closed."""
    regimes = [name for name in REGIMES if journal_of(regime_class(name))]
    tills = PointOfSale.objects.filter(company__regime__in=regimes)
    return tills.select_related("company", "location").order_by("company", "number")


class TillBook:
    """Writing needs a transaction.

    A closer locks the daily chain first and the chain of events last. It never locks a chain of
    sales, so a sale never waits for a closing.
    """

    def __init__(self, till: PointOfSale) -> None:
        journal = journal_of(till.company.regime_class)
        if journal is None:
            message = _("Tills in this country keep no journal.")
            raise Invalid.at("location_id", "no_journal", message)
        self.till = till
        self.journal: Journal = journal(regime_for(till).site, self)

    @cached_property
    def public_keys(self) -> Sequence[str]:
        return public_keys(self.till.company)

    def key(self, register: Register) -> str:
        if register in SALES:
            return self.journal.sales_chain(register, self.till.number)
        return f"{chains.NOT_OF_DOCUMENTS}{register}:{self.till.number}"

    def chains(self) -> dict[Register, Chain]:
        registers = {self.key(each): each for each in Register}
        found = Chain.objects.filter(company=self.till.company, key__in=registers)
        return {registers[chain.key]: chain for chain in found}

    def heads(self) -> Mapping[Register, Facts]:
        return {register: chain.head for register, chain in self.chains().items() if chain.head}

    def lock(self, register: Register) -> Chain:
        return chains.lock(self.till.company, self.key(register))

    def rows(self, register: Register) -> QuerySet[Any]:
        chain = Chain.objects.filter(company=self.till.company, key=self.key(register))
        rows = RecordVersion.objects if register in SALES else JournalEntry.objects
        return rows.filter(chain=chain.values("id")[:1]).order_by("position")

    def row_of(self, entry: Entry) -> JournalEntry:
        row: JournalEntry = self.rows(entry.register).get(position=entry.number)
        return row

    def read(self, register: Register, *, after: int = 0) -> Iterator[tuple[int, bytes]]:
        while True:
            page = list(self.rows(register).filter(position__gt=after)[:ROWS_AT_A_TIME])
            for row in page:
                is_sale = register in SALES
                content = self.journal.sale_entry(row.artifact) if is_sale else bytes(row.content)
                yield row.position, content
            if len(page) < ROWS_AT_A_TIME:
                return
            after = page[-1].position

    def between(self, register: Register, first: date, last: date) -> Iterator[tuple[int, bytes]]:
        inside = JournalEntry.objects.filter(
            point_of_sale=self.till, register=register, ends_on__range=(first, last)
        )
        ends = inside.aggregate(low=Min("position"), high=Max("position"))
        if ends["low"] is not None:
            rows = self.read(register, after=ends["low"] - 1)
            yield from takewhile(lambda row: row[0] <= ends["high"], rows)

    def append(self, register: Register, make: Callable[[Facts | None], Entry]) -> Entry:
        chain = self.lock(register)
        entry = make(chain.head)
        row = JournalEntry(
            company=self.till.company,
            point_of_sale=self.till,
            register=register,
            starts_on=entry.starts_on,
            ends_on=entry.ends_on,
            record_id=entry.record_id or None,
            content=entry.content,
            kept_messages=keep(*entry.faults),
            created_at=entry.recorded_at,
        )
        chains.append(chain, row, entry.link)
        chains.insert([row])
        return entry
