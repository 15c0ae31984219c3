"""The simulator refuses what the authority would. Add a case for each rule that it learns."""

import json

import pytest
import requests

from fiscal_new_land.endpoints import SERVICE
from fiscal_new_land.profile import PROFILE


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"lines": None}, "FORMAT"),
        ({"total": "0.01"}, "SUMS"),
        ({"type": "CRN"}, "ORIGINAL"),
        ({"currency": "XTS"}, "SIGNATURE"),
        ({}, "DUPLICATE"),
    ],
)
def test_a_wrong_document_is_rejected(sandbox, open_location, sell, change, code):
    sell(open_location(PROFILE.name))
    (held,) = sandbox.documents(SERVICE)

    wrong = {**json.loads(held["payload"]), **change}
    reply = requests.post(f"{sandbox.url}/{SERVICE}/documents", json=wrong, timeout=60)

    assert reply.json()["code"] == code
    assert code in PROFILE.explanations
    assert sandbox.documents(SERVICE) == [held]
