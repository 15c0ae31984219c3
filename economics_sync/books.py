"""A company's books in e-conomic. Their standing data is read once for a batch of work."""

import math
from collections.abc import Callable
from datetime import date, timedelta
from functools import cache, cached_property

from django.db.models import Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import Company
from accounts.operator_settings import operator
from adapters.economic import search
from adapters.economic.client import Client, Tokens
from adapters.economic.endpoints import hosts_for
from adapters.economic.replies import Agreement, Entry, Span, VatCode
from economics_sync.failures import Blocked, Failure
from economics_sync.models import Cause, EconomicsConnection, EconomicsUpload, TaxMapping
from invoicing.delivery.exchanges import LoggedWire


def usable_connections(*, force: bool) -> QuerySet[EconomicsConnection]:
    running = EconomicsConnection.objects.select_related("company__account").filter(paused=False)
    rested = Q(rests_until=None) | Q(rests_until__lte=timezone.now())
    return running if force else running.filter(rested)


class Books:
    def __init__(self, connection: EconomicsConnection, *, budget: float = math.inf) -> None:
        self.connection: EconomicsConnection = connection
        self.company: Company = connection.company
        self.before_call: Callable[[], None] = lambda: None
        """Whoever holds a lease renews it here."""
        self.wire = LoggedWire(
            self.company, budget=budget, before_call=lambda _seconds: self.before_call()
        )
        self.account = cache(lambda number: self.client.account(number))

    @cached_property
    def client(self) -> Client:
        tokens = Tokens(self.connection.app_secret_token, self.connection.agreement_grant_token)
        return Client(hosts_for(self.company.environment, operator()), tokens, self.wire)

    @cached_property
    def agreement(self) -> Agreement:
        return self.client.agreement()

    @cached_property
    def vat_codes(self) -> dict[str, VatCode]:
        return {each.code.upper(): each for each in self.client.vat_codes()}

    @cached_property
    def tax_mappings(self) -> list[TaxMapping]:
        return list(self.connection.taxes.all())

    @cached_property
    def _years(self) -> list[Span]:
        return self.client.years()

    def in_their_language(self) -> translation.override:
        return translation.override(self.company.account.language)

    def open_year(self, day: date) -> Span:
        year = next((each for each in self._years if each.holds(day)), None)
        if year is None:
            message = _("e-conomic has no accounting year for %s. Create it there, then retry.")
            raise Blocked(message % day, Cause.CLOSED_PERIOD)
        if year.closed:
            message = _("The accounting year %s is closed in e-conomic. Reopen it, then retry.")
            raise Blocked(message % year.name, Cause.CLOSED_PERIOD)
        return year

    def check_period(self, day: date) -> None:
        """Asks afresh. Moving the date would change the VAT period, so Fiscal never does."""
        self._years = self.client.years()
        for period in self.client.periods(self.open_year(day).name):
            if period.holds(day) and period.closed:
                message = _(
                    "The period from %(first)s to %(last)s is closed in e-conomic. "
                    "Reopen it, then retry."
                )
                dates = {"first": period.first, "last": period.last}
                raise Blocked(message % dates, Cause.CLOSED_PERIOD)

    def find(self, upload: EconomicsUpload) -> list[Entry]:
        journal = upload.journal_number or self.connection.journal_number
        return search.find(self.client, upload.marker, upload.invoice.issue_date, journal=journal)

    def rest_after(self, failure: Failure) -> None:
        if failure.retry_after:
            until = timezone.now() + timedelta(seconds=failure.retry_after)
            EconomicsConnection.objects.filter(id=self.connection.id).update(rests_until=until)
