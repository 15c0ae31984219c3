"""What Hacienda and Fiscal hold after a recovery."""

from contingency.models import ContingencyPeriod
from invoicing.models import FiscalRecord
from sandbox.el_salvador import keys


def dte_status(sale):
    return sale["fiscal_data"]["el_salvador"]["dte_status"]


def period():
    return ContingencyPeriod.objects.get()


def events_at(sandbox, state="accepted"):
    held = sandbox.control("GET", "hacienda/events")
    wanted = (each for each in held if (each["type"], each["state"]) == ("contingencia", state))
    return [keys.payload(each["payload"]) for each in wanted]


def assert_all_sealed_once(sandbox, count):
    """Hacienda holds the very bytes that we call current, and nothing else."""
    theirs = {
        each["key"]: (each["state"], each["payload"]) for each in sandbox.documents("hacienda")
    }
    records = FiscalRecord.objects.values_list("fiscal_id", "state", "version__content")
    assert {code: (state, bytes(jws).decode()) for code, state, jws in records} == theirs
    assert [state for state, _ in theirs.values()] == ["accepted"] * count
    assert len(set(FiscalRecord.objects.exclude(reference="").values_list("reference"))) == count
    assert set(ContingencyPeriod.objects.values_list("status", flat=True)) == {"completed"}
