"""A row that names a known client or product updates it. An empty cell changes nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit, sql
from accounts.actors import Actor
from accounts.api.serializers import validated
from accounts.models import Company
from adapters.errors import Invalid, Problem, refuse
from invoicing.catalogue.rows import unique
from invoicing.imports import storing
from invoicing.imports.faults import in_row
from invoicing.imports.kinds import KINDS, Key, Values
from invoicing.imports.reading import Cells, Reader
from invoicing.imports.tables import Table, find_table
from invoicing.models import Client, Product

MAX_PROBLEMS = 50
SAMPLE_ROWS = 20


@dataclass(slots=True)
class Outcome:
    table: Table
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    sample: list[tuple[int, str, Client | Product]] = field(default_factory=list)
    """The first rows: each one's number, which of the three counts it is in, and its result."""

    def count(self, number: int, fate: str, row: Client | Product) -> None:
        setattr(self, fate, getattr(self, fate) + 1)
        if len(self.sample) < SAMPLE_ROWS:
            self.sample.append((number, fate, row))

    @property
    def counts(self) -> dict[str, int]:
        return {"created": self.created, "updated": self.updated, "unchanged": self.unchanged}


def preview_file(company: Company, kind: str, content: bytes, *, decimal_mark: str = "") -> Outcome:
    """What `import_file` would do or refuse."""
    run = _Run(company, kind, content, decimal_mark)
    for _new_rows in run.batches():
        pass
    return run.outcome


@transaction.atomic
def import_file(
    actor: Actor, company: Company, kind: str, content: bytes, *, decimal_mark: str = ""
) -> Outcome:
    """Raises `Invalid`, with a problem for each bad cell, and then has stored nothing."""
    # The same file sent twice at once would otherwise make each client twice.
    lock = "SELECT pg_advisory_xact_lock(hashtextextended(%(name)s, 0))"
    sql.execute(lock, {"name": f"import:{company.id}"})
    run = _Run(company, kind, content, decimal_mark)
    with unique("file", _("One of these products was added meanwhile. Import the file again.")):
        for new_rows in run.batches():
            storing.insert(new_rows)
    # Last, because from here on a sale that moves one of these rows has to wait.
    storing.update(KINDS[kind].model, run.changes)
    summary = {**run.outcome.counts, "sha256": sha256(content).hexdigest()}
    audit.record(actor, f"{kind}.imported", company, changes=summary)
    return run.outcome


class _Run:
    """One pass over a file. It stores nothing."""

    def __init__(self, company: Company, kind: str, content: bytes, decimal_mark: str) -> None:
        self._company, self._kind = company, KINDS[kind]
        self._table = find_table(content, self._kind.columns(company))
        self._reader = Reader(self._table, company, decimal_mark)
        self._problems: dict[int, list[Problem]] = {}
        self._first_row: dict[Key | UUID, int] = {}
        # None stands for several.
        self._stored: dict[Key, UUID | None] = {}
        for key, pk in self._kind.stored_keys(company):
            self._stored[key] = None if key in self._stored else pk
        self.outcome = Outcome(self._table)
        self.changes: dict[UUID, dict[str, Any]] = {}

    def batches(self) -> Iterator[list[Client | Product]]:
        """The rows to add. What is to change in stored rows gathers in `changes`."""
        for batch in storing.in_batches(self._reader.rows()):
            new_rows = list(self._apply(list(self._checked(batch))))
            if len(self._problems) > MAX_PROBLEMS:
                more = Problem("file", "more", _("There are further errors."))
                raise Invalid(*self._problems_in_order()[:MAX_PROBLEMS], more)
            if not self._problems:
                yield new_rows
        refuse(self._problems_in_order())

    def _problems_in_order(self) -> list[Problem]:
        return [each for number in sorted(self._problems) for each in self._problems[number]]

    def _checked(self, batch: list[tuple[int, Cells]]) -> Iterator[tuple[int, Values, UUID | None]]:
        for number, cells in batch:
            with self._blaming(number):
                values = validated(self._kind.checks, self._reader.request_from(cells))
                yield number, values, self._match(number, self._kind.key_of(self._company, values))

    def _match(self, number: int, key: Key) -> UUID | None:
        pk = self._stored.get(key)
        if pk is None and key in self._stored:
            message = _("Several clients have this value, so it is unclear which one to update.")
            raise Invalid.at(key[0], "ambiguous", message)
        first = self._first_row.setdefault(pk or key, number)
        if first != number:
            raise Invalid.at(key[0], "duplicate", _("It repeats row %(row)s.") % {"row": first})
        return pk

    def _apply(self, rows: Sequence[tuple[int, Values, UUID | None]]) -> Iterator[Client | Product]:
        stored = self._kind.model.objects.in_bulk([pk for _number, _values, pk in rows if pk])
        for number, values, pk in rows:
            with self._blaming(number):
                row = stored.get(pk) or self._kind.model()
                row.company = self._company
                before = audit.snapshot(row) if pk in stored else {}
                self._kind.fill(row, values)
                self.outcome.count(number, self._compare(row, before) if before else "created", row)
                if not before:
                    yield row

    def _compare(self, row: Client | Product, before: Values) -> str:
        changed = {name: new for name, old in before.items() if (new := getattr(row, name)) != old}
        if changed:
            self.changes[row.id] = changed
        return "updated" if changed else "unchanged"

    @contextmanager
    def _blaming(self, number: int) -> Iterator[None]:
        try:
            yield
        except Invalid as refusal:
            # Looking ahead for the decimal mark may meet a fault of the whole file.
            if refusal.problems[0].field == "file":
                raise
            self._problems[number] = [
                in_row(number, self._table.heading_of(each.field), each.code, each.message)
                for each in refusal.problems
            ]
