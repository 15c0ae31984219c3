"""The periodic jobs. Each company has a thread of its own, so one's trouble delays no other."""

from functools import partial

from accounts.background import in_parallel
from economics_sync import attaching, draining, following
from economics_sync.books import usable_connections


def upload_due(*, force: bool = False) -> None:
    waiting = draining.due_uploads(force=force).values("company")
    connections = usable_connections(force=force).filter(company__in=waiting).order_by("?")
    in_parallel(partial(draining.drain, force=force), connections.values_list("company", flat=True))


def attach_due(*, force: bool = False) -> None:
    attaching.attach_for_a_while(force=force)


def refresh_states(*, force: bool = False) -> None:
    waiting = following.due_checks(force=force).values("company")
    connections = usable_connections(force=force).filter(company__in=waiting)
    in_parallel(partial(following.follow, force=force), connections)
