"""A wire that keeps a row for every call, and refuses to call from inside a transaction."""

import math
from collections.abc import Callable, Iterable
from uuid import UUID

from django.db import connection

from accounts.models import Company
from adapters import wire
from invoicing.models import Exchange

MAX_KEPT_BYTES = 4 * 1024 * 1024


class LoggedWire(wire.Wire):
    def __init__(
        self,
        company: Company,
        record_ids: Iterable[UUID] = (),
        *,
        budget: float = math.inf,
        before_call: Callable[[float], None] | None = None,
    ) -> None:
        """`before_call` is told how long the call may take, so that it can extend a lease."""
        super().__init__(budget=budget, observe=self._keep)
        self.services_called: set[str] = set()
        self._company = company
        self._record_ids = list(record_ids)
        self._before_call = before_call

    def call(self, call: wire.Call) -> wire.Reply:
        """Make the call, log it as an `Exchange`, and return the reply."""
        if connection.in_atomic_block:
            raise RuntimeError("No database lock may be held during a network call.")
        if self._before_call is not None:
            self._before_call(min(call.timeout, max(self.remaining, 0)))
        self.services_called.add(call.service)
        return super().call(call)

    def _keep(self, exchange: wire.Exchange) -> None:
        Exchange.objects.create(
            company=self._company,
            record_ids=self._record_ids,
            service=exchange.service,
            operation=exchange.operation,
            method=exchange.method,
            url=exchange.url,
            request=exchange.request[:MAX_KEPT_BYTES],
            status=exchange.status,
            response=exchange.response[:MAX_KEPT_BYTES],
            error=exchange.error,
            duration_ms=round(exchange.seconds * 1000),
        )
