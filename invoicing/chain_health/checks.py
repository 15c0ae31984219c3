"""What `fiscal verify` finds about chains. It alerts as the daily job does."""

import logging
from collections.abc import Iterator

from invoicing.chain_health.services import check, watched

logger = logging.getLogger(__name__)


def chains() -> Iterator[str]:
    for health in watched():
        check(health, every_month=True)
        if health.comparison_error:
            message = "%s was not compared with its authority: %s"
            logger.warning(message, health.company, health.comparison_error)
        for fault in health.open_faults.order_by("created_at", "document").iterator():
            yield f"{health.company}: {fault}. {fault.detail}".rstrip()
