"""The one chain mechanism. A chain advances when a link is made, not when it is accepted."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from django.db.models import Model
from psycopg.types.json import Jsonb

from accounts import sql
from accounts.models import Company
from adapters.document import Facts
from invoicing.bulk import insert_all
from invoicing.models import Chain, ChainLink

Link = TypeVar("Link", bound=ChainLink)

NOT_OF_DOCUMENTS = "journal:"
"""How the key begins of a chain whose links are not versions of fiscal records."""

_LOCK = f"""
    SELECT {sql.columns(Chain, "chain")} FROM invoicing_chain AS chain
    WHERE company_id = %(company)s AND key = %(key)s FOR NO KEY UPDATE
"""
_ADVANCE = "UPDATE invoicing_chain SET length = %(length)s, head = %(head)s WHERE id = %(id)s"


def lock(company: Company, key: str) -> Chain:
    """Return the chain, created if need be, and locked until the transaction ends."""
    wanted = {"company": company.id, "key": key}
    if not (rows := sql.fetch(_LOCK, wanted)):
        Chain.objects.bulk_create([Chain(company=company, key=key)], ignore_conflicts=True)
        rows = sql.fetch(_LOCK, wanted)
    return sql.instance(Chain, iter(rows[0]))


def append(chain: Chain, row: ChainLink, link: Facts) -> None:
    """Make an unsaved row the head of a locked chain, in memory. `insert` can store both."""
    chain.length += 1
    chain.head = link
    row.chain, row.position, row.link = chain, chain.length, link


def advancing(link: ChainLink | None) -> dict[str, Any]:
    """Return the arguments with which `insert_all` also makes this link its chain's stored head."""
    if link is None or not link.chain_id:
        return {}
    head = {"id": link.chain_id, "length": link.position, "head": Jsonb(link.link)}
    return {"then": _ADVANCE, **head}


def insert(rows: Sequence[Model]) -> None:
    """Store new rows, of which one may be a link, and its chain's head, in one statement."""
    links = (row for row in rows if isinstance(row, ChainLink) and row.chain_id)
    insert_all(rows, **advancing(next(links, None)))


def walk(
    chain: Chain, rows: Iterable[Link], faults: list[str]
) -> Iterator[tuple[Link, Facts | None]]:
    """Pair each row, given in order of position, with the link before it.

    A missing row, the last one too, is added to `faults`.
    """
    position, previous = 0, None
    for row in rows:
        if row.position is None or row.position > chain.length:
            break  # Added since the head was read.
        if row.position != position + 1:
            faults.append(f"Chain {chain.key} lacks link {position + 1}.")
        yield row, previous
        position, previous = row.position, row.link
    if (position, previous) != (chain.length, chain.head):
        faults.append(f"Chain {chain.key} does not end in its recorded head, link {chain.length}.")
