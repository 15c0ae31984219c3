"""The hourly removal of rows that are kept only for a while."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from accounts.jobs import BATCH, expire_keys
from invoicing.models import Exchange


def run(*, force: bool = False) -> None:
    expire_keys(force=force)
    if settings.FISCAL_EXCHANGE_DAYS > 0:
        _prune_exchanges(timedelta(days=settings.FISCAL_EXCHANGE_DAYS))


def _prune_exchanges(kept_for: timedelta) -> None:
    """A call about a document, event, lote or report carries an id, and stays as evidence."""
    old = Exchange.objects.filter(record_ids=[], created_at__lt=timezone.now() - kept_for)
    while ids := list(old.values_list("id", flat=True)[:BATCH]):
        Exchange.objects.filter(id__in=ids).only("id").delete()
