"""Keeps what the checks find, and the alert that stands while any of it is open."""

import hashlib
from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import messages
from accounts.alerts import raise_alert, resolve_alert
from invoicing.chain_health.models import ChainFault, ChainHealth

ALERT = "chain_fault"
_MESSAGE = _(
    "The chain of fiscal records has a fault. Sales go on. "
    "Open Chain health in the console to see what was found and what to do."
)


@dataclass(frozen=True, slots=True)
class Finding:
    kind: str
    chain_key: str
    document: str = ""
    detail: str = ""
    period: str = ""

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256("\n".join(astuple(self)).encode()).hexdigest()


@transaction.atomic
def keep(health: ChainHealth, findings: Iterable[Finding], *, covered: Q | None = None) -> None:
    """The earlier faults that the check `covered` and did not find again are cleared."""
    lock(health)
    found = {each.fingerprint: each for each in findings}
    if covered is not None:
        gone = health.faults.filter(covered, cleared_at=None).exclude(fingerprint__in=found)
        gone.update(cleared_at=timezone.now())
    rows = (
        ChainFault(
            health=health, fingerprint=key, kept_messages=messages.keep(f.detail), **asdict(f)
        )
        for key, f in found.items()
    )
    ChainFault.objects.bulk_create(rows, batch_size=1000, ignore_conflicts=True)
    update_alert(health)


def lock(health: ChainHealth) -> None:
    ChainHealth.objects.select_for_update(no_key=True).only("id").get(id=health.id)


def update_alert(health: ChainHealth) -> None:
    if health.open_faults.exists():
        raise_alert(health.company, ALERT, _MESSAGE, target=health)
    else:
        resolve_alert(health.company, ALERT)
