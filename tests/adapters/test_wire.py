import gzip
from datetime import UTC, datetime

import pytest

from adapters import wire
from adapters.connections import Tls
from adapters.credentials import read_x509
from adapters.errors import OutOfTime, SetupProblem, Unavailable
from adapters.wire import Call, Wire
from sandbox.authority import CertificateAuthority, as_pem


def call_to(url, **fields):
    return Call(service="service", operation="try", url=url, **fields)


def test_a_reply_that_unpacks_past_the_limit_is_refused(receiver):
    bomb = gzip.compress(bytes(wire.MAX_REPLY_BYTES + 1), 1)
    receiver.answer(200, bomb, **{"Content-Encoding": "gzip"})

    with pytest.raises(Unavailable, match="limit of 50 MB"):
        Wire().call(call_to(receiver.url))


def test_a_redirect_is_a_reply_and_is_not_followed(receiver):
    receiver.answer(302, Location=f"{receiver.url}/elsewhere")

    assert Wire().call(call_to(receiver.url)).status == 302
    assert len(receiver.requests) == 1


def test_silence_is_blamed_on_the_service_only_if_it_had_its_full_time(receiver):
    receiver.open.clear()

    with pytest.raises(OutOfTime):
        Wire(budget=0.1).call(call_to(receiver.url))
    with pytest.raises(Unavailable, match="did not answer in time") as raised:
        Wire().call(call_to(receiver.url, timeout=0.1))
    assert not isinstance(raised.value, OutOfTime)


def test_secrets_are_blanked_out_of_both_logged_bodies(receiver):
    receiver.answer(200, b"echo hunter2")
    logged = []

    Wire(observe=logged.append).call(call_to(receiver.url, body=b"p=hunter2", secrets=("hunter2",)))

    assert [(each.request, each.response) for each in logged] == [(b"p=[hidden]", b"echo [hidden]")]


def test_a_refused_client_certificate_is_no_outage(sandbox, tmp_path):
    stranger = CertificateAuthority(tmp_path).issue("CN=Stranger", now=datetime.now(UTC), days=1)
    tls = Tls(client=read_x509(as_pem(*stranger), ""), ca_file=sandbox.addresses["SANDBOX_CA_FILE"])

    with pytest.raises(SetupProblem, match="refused the certificate"):
        Wire().call(call_to(sandbox.addresses["SANDBOX_TLS_URL"], tls=tls))


def test_the_servers_certificate_is_verified(sandbox):
    with pytest.raises(Unavailable, match="TLS handshake"):
        Wire().call(call_to(sandbox.addresses["SANDBOX_TLS_URL"]))
