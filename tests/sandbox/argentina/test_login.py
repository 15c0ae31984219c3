"""The simulated WSAA checks the signature, the certificate and the request's times."""

from base64 import b64decode, b64encode
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
import requests

from adapters import xml
from adapters.argentina.client import Client
from adapters.argentina.regime import Argentina
from adapters.argentina.signing import signed_login_request
from adapters.credentials import credential_from
from adapters.enrolment import issue_certificate
from adapters.errors import SetupProblem
from adapters.wire import Wire
from sandbox.argentina.login import NAMESPACE
from sandbox.authority import CertificateAuthority
from tests.adapters.argentina.vouchers import BUSINESS


def test_each_flawed_login_draws_its_fault(regime, sandbox, tmp_path):
    def fault(signed):
        wsaa = xml.Builder(NAMESPACE)
        body = xml.soap_envelope(wsaa("loginCms", wsaa("in0", signed)))
        url = f"{sandbox.url}/arca/ws/services/LoginCms"
        reply = requests.post(url, body, headers={"SOAPAction": '""'}, timeout=60)
        return xml.text(xml.parse(reply.content), "faultcode").removeprefix("ns1:")

    own, now, hour = regime.site.credentials["arca"], datetime.now(UTC), timedelta(hours=1)
    key, certificate = CertificateAuthority(tmp_path).issue("CN=Stranger", now=now)
    unlinked = issue_certificate(sandbox.operator, Wire(), "serialNumber=CUIT 20111111112,CN=x")
    valid = signed_login_request(own, now)
    flawed = {
        "cms.bad.base64": "not base64!",
        "cms.bad": "AAAA",
        "cms.sign.invalid": b64encode(b64decode(valid).replace(b">wsfe<", b">wsfx<")).decode(),
        "cms.cert.untrusted": signed_login_request(credential_from(key, [certificate]), now),
        "xml.generationTime.invalid": signed_login_request(own, now + hour),
        "xml.expirationTime.expired": signed_login_request(own, now - hour),
        "coe.notAuthorized": signed_login_request(unlinked, now),
    }

    assert [fault(each) for each in flawed.values()] == list(flawed)
    assert [fault(valid), fault(valid)] == ["", "coe.alreadyAuthenticated"]


def test_a_ticket_serves_only_its_own_cuit(regime, sandbox):
    sandbox.options("arca", login_hold_off=0)
    Client(regime.site, Wire()).ticket()

    with pytest.raises(SetupProblem, match="601"):
        Argentina(replace(regime.site, issuer=BUSINESS)).probe(Wire())
