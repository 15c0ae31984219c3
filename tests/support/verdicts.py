"""Carries the verdicts that a simulator pushes to Fiscal, in tests that run no web server."""

from base64 import b64decode

from django.test import Client

from fiscal_project.regimes import DECLARATIONS


def push_to(regime, call, environment="sandbox", **headers):
    """Make the call that the authority would make, and return the status code."""
    given = {**call["headers"], **headers}
    body, path = b64decode(call["body"]), f"/inbound/{regime}/{environment}"
    reply = Client().generic("POST", path, body, given.pop("Content-Type"), headers=given)
    return reply.status_code


def deliver_verdicts(sandbox, regime):
    """Returns the calls that were due. There are none where the authority never pushes."""
    simulator = DECLARATIONS[regime].simulator
    due = (
        sandbox.control("POST", f"{simulator.service}/collect") if simulator.pushes_verdicts else []
    )
    assert [push_to(regime, each) for each in due] == [200] * len(due)
    return due
