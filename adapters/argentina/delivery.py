"""Sends one voucher, and finds out what became of it.

WSFEv1 has no request id and no replay. A voucher whose reply was lost is looked up by its
number and recognised by its values.
"""

import time
from datetime import UTC, date, datetime, timedelta

from adapters import xml
from adapters.argentina import dates, replies
from adapters.argentina.classes import Series
from adapters.argentina.client import SECONDS_BEFORE_FALLBACK, Client
from adapters.errors import NotSent, OutOfTime, Unavailable
from adapters.messages import Message
from adapters.records import Outcome, Record, Remark, Verdict

FIRST_ASKED = "first_asked_at"
"""In the details of a record that repeats one which was given up as absent."""

_NUMBER_OR_DATE = ("10016", "10164")
_NOT_NEXT_UNDER_CAEA = "703"
_FIRST_DAY_OF_CAEA = "1414"
_SECONDS_TO_LAND = 4
# Three times what WSAA lets our clock be ahead of ARCA's.
_CLOCK_ALLOWANCE = timedelta(minutes=30)


class Delivery:
    def __init__(self, client: Client, record: Record) -> None:
        self._client = client
        self._record = record
        self._facts = record.built.facts
        self._request = xml.parse(record.built.content)
        self._series = Series(self._facts["point_of_sale"], self._facts["voucher_type"])
        self._number: int = self._facts["number"]

    def send(self, *, has_fallback: bool) -> Verdict:
        caea = self._facts["caea"]
        if caea and dates.today() <= date.fromisoformat(caea["valid_from"]):
            reason = Message("ARCA takes reports from the second day of the fortnight.")
            return _not_yet(Remark(_FIRST_DAY_OF_CAEA, reason), dates.seconds_until_tomorrow())
        self._get_ready(preflight=has_fallback and not caea)
        result = self._client.call(self._request)
        if approval := replies.read_approval(result, self._number):
            return _accepted(approval)
        if result.has(*_NUMBER_OR_DATE, _NOT_NEXT_UNDER_CAEA):
            return self._after_number_or_date_error(result.reasons)
        if result.has(_FIRST_DAY_OF_CAEA):
            return _not_yet(result.reasons[0])
        return Verdict(Outcome.REJECTED, remarks=result.reasons)

    def ask(self, *, seconds: float) -> Verdict:
        verdict = self._locate(may_be_ours=True)
        wait = self._seconds_to_land() if verdict.outcome == Outcome.ABSENT else 0
        if wait <= 0:
            return verdict
        time.sleep(max(min(wait, seconds), 0))
        return self._locate(may_be_ours=True)

    def _seconds_to_land(self) -> float:
        """ARCA may still be working on a request that we gave up on.

        Resending meanwhile is harmless, but a synchronous caller's voucher may be withdrawn.
        """
        if not (self._facts["keep_date"] and self._record.maybe_delivered):
            return 0
        age = (datetime.now(UTC) - self._record.built_at).total_seconds()
        return _SECONDS_TO_LAND - max(age, 0)

    def _get_ready(self, *, preflight: bool) -> None:
        """A failure here leaves no doubt, so the sale may still be issued under a CAEA."""
        try:
            self._client.ticket()
            if preflight:
                self._client.last_number(self._series, timeout=SECONDS_BEFORE_FALLBACK)
        except OutOfTime:
            raise
        except Unavailable as error:
            raise NotSent(
                error.service, str(error), code=error.code, retry_after=error.retry_after
            ) from None

    def _locate(self, *, may_be_ours: bool) -> Verdict:
        found = self._client.look_up(self._series, self._number)
        if found:
            return _accepted(found.approval) if may_be_ours and self._is(found) else self._taken()
        last = self._client.last_number(self._series)
        if last >= self._number:
            # It was authorized between the two questions.
            return Verdict(Outcome.UNDECIDED)
        if last == self._number - 1:
            return Verdict(Outcome.ABSENT)
        if self._facts["caea"]:
            reason = Message(
                "ARCA still lacks voucher %(number)s of this series, which must go first.",
                number=last + 1,
            )
            return _not_yet(Remark(_NOT_NEXT_UNDER_CAEA, reason))
        return Verdict(Outcome.RENUMBER)

    def _is(self, found: replies.Registered) -> bool:
        """Two sales of one amount look alike, but ours was not processed before it was made."""
        first_asked = self._record.details.get(FIRST_ASKED)
        made_at = datetime.fromisoformat(first_asked) if first_asked else self._record.built_at
        if found.processed_at and found.processed_at < made_at - _CLOCK_ALLOWANCE:
            return False
        return found.values == replies.values_of(self._request)

    def _taken(self) -> Verdict:
        reason = Message(
            "ARCA holds a voucher %(legal_number)s that Fiscal does not. Look it up: another "
            "system uses this point of sale, or an abandoned request arrived late.",
            legal_number=self._record.built.legal_number,
        )
        if self._facts["caea"]:
            # The buyer already holds this number, so it cannot change.
            return Verdict(Outcome.REJECTED, remarks=(Remark(_NOT_NEXT_UNDER_CAEA, reason),))
        return Verdict(Outcome.RENUMBER, remarks=(Remark(_NUMBER_OR_DATE[0], reason),))

    def _after_number_or_date_error(self, reasons: tuple[Remark, ...]) -> Verdict:
        was_sent = self._record.maybe_delivered or FIRST_ASKED in self._record.details
        verdict = self._locate(may_be_ours=was_sent)
        if verdict != Verdict(Outcome.ABSENT):
            return verdict
        # The number is right, so the date is not.
        if not (self._facts["keep_date"] or self._facts["caea"]):
            previous = self._number > 1 and self._client.look_up(self._series, self._number - 1)
            day = max(dates.today(), previous.day if previous else date.min).isoformat()
            if day != self._facts["date"]:
                return Verdict(Outcome.RENUMBER, details={"not_before": day})
        return Verdict(Outcome.REJECTED, remarks=reasons)


def _not_yet(reason: Remark, seconds: float | None = None) -> Verdict:
    return Verdict(Outcome.ABSENT, remarks=(reason,), follow_up=seconds)


def _accepted(approval: replies.Approval) -> Verdict:
    details = {"cae_due_date": approval.due_date.isoformat()} if approval.due_date else {}
    return Verdict(Outcome.ACCEPTED, approval.code, approval.observations, details)
