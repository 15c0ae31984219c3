import os
from typing import Any

from django.apps import AppConfig

SWITCH = "CHAOS_FORGET_EARLIER_TRIES"


class BenchmarkSiteConfig(AppConfig):
    name = "benchmarks.site"
    label = "benchmarks"

    def ready(self) -> None:
        if os.environ.get(SWITCH):
            _forget_earlier_tries()


def _forget_earlier_tries() -> None:
    """Take "no reply" for "not delivered", as a naive client does. The fault test must notice."""
    from invoicing.delivery import claims

    careful_claim = claims.claim

    def claim(*args: Any, **kwargs: Any) -> claims.Claim | None:
        taken = careful_claim(*args, **kwargs)
        for record in taken.records if taken else ():
            record.maybe_delivered = False
        return taken

    claims.claim = claim
