"""What users must be able to see. Orden HAC/1177/2024 art. 16.4 wants the count of the unsent."""

from django.db.models import Count, Exists, Min, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from adapters.records import State
from invoicing.chain_health.models import ChainFault, ChainHealth
from invoicing.models import FiscalRecord


def with_status(rows: QuerySet[ChainHealth]) -> QuerySet[ChainHealth]:
    """Adds `unsent`, `oldest_unsent_at` and `is_faulty`."""
    waiting = FiscalRecord.objects.filter(company=OuterRef("company"), state=State.PENDING)
    per_company = waiting.values("company")
    return rows.annotate(
        unsent=Coalesce(Subquery(per_company.annotate(n=Count("*")).values("n")), 0),
        oldest_unsent_at=Subquery(per_company.annotate(at=Min("queued_at")).values("at")),
        is_faulty=Exists(ChainFault.objects.filter(ChainFault.OPEN, health=OuterRef("id"))),
    )


def state_of(health: ChainHealth) -> str:
    if health.is_faulty:  # type: ignore[attr-defined]
        return "faulty"
    return "sound" if health.checked_at else "unchecked"
