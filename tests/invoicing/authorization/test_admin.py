from django.db import connection
from django.test.utils import CaptureQueriesContext

from invoicing.authorization.models import ArcaRequest
from tests.invoicing.authorization.calling import day
from tests.support.console import address, text_of


def test_the_log_tells_who_asked_for_what_and_why_it_was_refused(
    arca, sandbox, signed_in, other_api
):
    invoice = arca.issue()
    sandbox.set("arca", "reject", count=1)
    arca.post(items=[arca.item(), arca.item(3, "7.5", description="<b>Yerba</b>")])
    arca.post(issueDate=day(-6))
    arca.issue("credit-notes", associatedInvoiceId=invoice["id"], items=[{"lineNumber": 1}])
    viewer, requests = signed_in("viewer"), ArcaRequest.objects.order_by("id")
    authorized, rejected, refused, note = (text_of(viewer.get(address(r))) for r in requests)

    assert "00001-00000001" in authorized
    for words in ("amounts do not add up", "Check the taxes", "<b>Yerba</b> 3 7.50"):
        assert words in rejected
    assert arca.books.client.legal_name in rejected
    assert arca.books.product.name in rejected
    assert "only if it is dated from" in refused
    assert invoice["internalNumber"] in note
    listed = text_of(viewer.get(address(ArcaRequest), {"status__exact": "rejected"}))
    assert ("amounts do not add up" in listed, "00001-00000001" in listed) == (True, False)
    assert signed_in(account=other_api.account).get(address(requests[0])).status_code == 404


def test_the_list_costs_the_same_for_more_requests(arca, signed_in):
    owner, counts = signed_in(), []
    owner.get(address(ArcaRequest))
    for _ in range(2):
        arca.issue()
        with CaptureQueriesContext(connection) as queries:
            text_of(owner.get(address(ArcaRequest)))
        counts.append(len(queries))
    assert counts[0] == counts[1]
