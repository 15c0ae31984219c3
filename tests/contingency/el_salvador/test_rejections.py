from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import Alert
from tests.support.selling import record_of


@pytest.fixture
def rejected(cafe, sell, sandbox):
    sandbox.set("hacienda", "reject", count=2)
    return [sell(cafe), sell(cafe)]


@pytest.fixture
def warnings_after(travel, run_job):
    def wait(**duration):
        travel(timedelta(**duration))
        run_job("contingency")
        still_open = Alert.objects.filter(code="correction_due", resolved_at=None)
        return [(each.target_id, each.deadline) for each in still_open]

    return wait


def test_the_most_urgent_rejection_is_warned_of_until_it_is_corrected_or_voided(
    rejected, warnings_after, api
):
    first, second = (
        (sale["id"], record_of(sale).settled_at + timedelta(hours=24)) for sale in rejected
    )
    assert warnings_after(hours=11) == []
    assert warnings_after(hours=2) == warnings_after(minutes=10) == [first]
    api.post(f"/v1/transactions/{first[0]}/correct", {})
    assert warnings_after(minutes=10) == warnings_after(hours=24) == [second]
    api.post(f"/v1/transactions/{second[0]}/void", {"reason": "Cobro duplicado"})
    assert warnings_after(minutes=10) == []


def test_a_dismissed_warning_stays_away_but_a_later_rejection_gets_its_own(
    rejected, warnings_after, cafe, sell, sandbox
):
    assert len(warnings_after(hours=13)) == 1
    Alert.objects.update(resolved_at=timezone.now())
    sandbox.set("hacienda", "reject", count=1)
    later = sell(cafe)
    assert warnings_after(minutes=10) == []
    assert [target for target, _deadline in warnings_after(hours=12)] == [later["id"]]
