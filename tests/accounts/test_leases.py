from datetime import timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from accounts.leases import MARGIN, Lease, LeaseLost
from invoicing.models import Lane
from tests.support.racing import race

MINUTE = timedelta(minutes=1)


@pytest.fixture
def lane(open_location):
    Lane.objects.create(company=open_location("verifactu").company, key="first")
    return Lane.objects.all()


@pytest.fixture(params=["end time", "token"])
def new_lease(request, lane):
    """Leases on one row, with either proof of holding them."""
    return lambda: Lease(lane, MINUTE, token=uuid4() if request.param == "token" else None)


def test_one_of_many_racing_workers_takes_it(new_lease):
    assert sorted(race(Lease.take, [new_lease() for _ in range(6)])) == [False] * 5 + [True]


def test_a_holder_that_was_succeeded_changes_nothing(new_lease, lane, travel):
    slow, successor = new_lease(), new_lease()
    assert slow.take()
    travel(MINUTE)
    assert successor.take()

    assert not slow.renew(key="stale")
    assert not slow.release(key="stale")
    with pytest.raises(LeaseLost):
        slow.cover(1)

    assert successor.release()
    assert not slow.release(key="stale")
    assert not new_lease().release(key="never taken")
    assert lane.values_list("key", "lease", "leased_until").get() == ("first", None, None)


def test_it_outlasts_a_call_and_is_never_shortened(new_lease, lane, django_assert_num_queries):
    lease = new_lease()
    lease.take()
    with django_assert_num_queries(0):
        lease.cover(30)
    call_ends = timezone.now() + 10 * MINUTE
    lease.cover(600)
    assert lease.renew()
    assert lane.get().leased_until >= call_ends + MARGIN


def test_losing_one_row_of_several_loses_the_lease(lane):
    Lane.objects.create(company=lane.get().company, key="second")
    lease = Lease(lane, token=uuid4(), size=2)
    assert lease.take()
    lane.filter(key="second").update(lease=uuid4())
    with pytest.raises(LeaseLost):
        lease.cover(600)


def test_a_lease_stored_by_another_process_holds_until_its_end(new_lease, lane, travel):
    lane.update(lease=uuid4(), leased_until=timezone.now() + 5 * MINUTE)
    assert not new_lease().take()
    travel(5 * MINUTE)
    assert new_lease().take()
