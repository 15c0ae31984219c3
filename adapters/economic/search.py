"""Finds our vouchers again by their markers. A search that fails raises: it never says absent."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from functools import partial

from adapters.economic.client import Client, one_of
from adapters.economic.replies import Entry, Place, Refused
from adapters.economic.vouchers import MARKER_PREFIX


def find(client: Client, marker: str, day: date, *, journal: int | None) -> list[Entry]:
    """The voucher's entries. Drafts come first, so that a booking meanwhile is not missed."""
    numbers = [each.number for each in client.journals()]
    for number in sorted(numbers, key=lambda each: each != journal):
        if found := _marked(partial(client.draft_entries, number), marker, day):
            return found
    # An accountant may date a voucher later, to get it out of a closed period.
    for year in client.years():
        ask = partial(client.booked_entries, year.name)
        if year.last >= day and (found := _marked(ask, marker, day)):
            return found
    return []


def all_drafts(client: Client) -> dict[str, list[Entry]]:
    return _by_marker(
        entry
        for journal in client.journals()
        for entry in _with_text(partial(client.draft_entries, journal.number), MARKER_PREFIX, "")
    )


def booked_at(client: Client, places: Iterable[Place]) -> dict[str, list[Entry]]:
    """By marker, since a number may have gone to another voucher."""
    numbers = defaultdict(set)
    for place in places:
        numbers[place.year].add(place.number)
    return _by_marker(
        entry
        for year in client.years()
        for condition in one_of("voucherNumber", sorted(numbers[year.name]))
        for entry in client.booked_entries(year.name, condition)
    )


def is_paid(entries: Sequence[Entry], accounts: Collection[int]) -> bool:
    """Judged on the receivable or payable `accounts` alone. A missing remainder is not zero.

    Any customer will do, since the accountant may move a draft from the default one to its own.
    """
    owed = [each for each in entries if each.account in accounts and each.party]
    return bool(owed) and all(each.remainder == 0 for each in owed)


def _marked(ask: Callable[[str], list[Entry]], marker: str, day: date) -> list[Entry]:
    return [each for each in _with_text(ask, marker, f"date$gte:{day}") if each.marker == marker]


def _with_text(ask: Callable[[str], list[Entry]], text: str, fallback: str) -> list[Entry]:
    """The schemas promise a filter on `text`, but other such promises have proved false."""
    try:
        return ask(f"text$like:{text}")
    except Refused as refusal:
        if refusal.status != 400:
            raise
        return ask(fallback)


def _by_marker(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    grouped = defaultdict(list)
    for entry in entries:
        grouped[entry.marker].append(entry)
    return dict(grouped)
