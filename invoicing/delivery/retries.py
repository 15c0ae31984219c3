"""When a record that got no verdict is tried again. It is never given up on."""

from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.alerts import raise_alert
from accounts.background import nudge
from adapters.profile import Profile
from invoicing.models import FiscalRecord

LADDER = (60, 5 * 60, 15 * 60, 3600, 4 * 3600, 24 * 3600)
ALERT_AT_FAILURE = 50


def wait_after(failures: int, profile: Profile, *, quickly: bool) -> float:
    quick = profile.quick_retries
    if quickly and failures <= len(quick):
        return quick[failures - 1]
    step = min(max(failures - len(quick), 1), len(LADDER)) - 1
    return min(LADDER[step], profile.retry_ceiling)


def count_failure(
    record: FiscalRecord,
    *,
    quickly: bool,
    signing: bool = False,
    at_least: float = 0,
    failed_at: datetime | None = None,
) -> None:
    """Move a record one rung up the ladder, without saving it."""
    if signing:
        record.signing_attempts += 1
    else:
        record.attempts += 1
    failures = record.signing_attempts if signing else record.attempts
    profile = record.company.regime_class.profile
    seconds = max(wait_after(failures, profile, quickly=quickly), at_least)
    record.next_attempt_at = (failed_at or timezone.now()) + timedelta(seconds=seconds)
    if failures == ALERT_AT_FAILURE:
        message = _("Documents have failed to reach %(authority)s 50 times. Tries go on.")
        message %= {"authority": profile.authority}
        raise_alert(record.company, "delivery_failing", message, key=record.service, target=record)


def retry_in(record: FiscalRecord, seconds: float) -> None:
    record.next_attempt_at = timezone.now() + timedelta(seconds=seconds)


def hurry(records: QuerySet[FiscalRecord]) -> int:
    """End the wait of those that have failed. Returns how many there were."""
    now = timezone.now()
    count = (
        records.filter(next_attempt_at__gt=now).exclude(last_error="").update(next_attempt_at=now)
    )
    if count:
        nudge("deliveries")
    return count


def wake_worker(records: list[FiscalRecord]) -> None:
    """Ask for a run when the first of these is due, if that is before the periodic one."""
    due = [record.next_attempt_at for record in records if record.next_attempt_at]
    if due and (wait := (min(due) - timezone.now()).total_seconds()) <= LADDER[0]:
        nudge("deliveries", after=max(wait, 0))
