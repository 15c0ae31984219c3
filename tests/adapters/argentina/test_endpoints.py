"""Production WSFEv1 prefers a Diffie-Hellman group that OpenSSL refuses. So does this server."""

import ssl
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from asn1crypto import algos, pem

from adapters.argentina import endpoints
from adapters.argentina.client import Client
from adapters.connections import Tls, tls_context
from adapters.errors import Unavailable
from adapters.site import Environment, Operator
from adapters.wire import Call, Wire
from sandbox.authority import CertificateAuthority
from tests.adapters.argentina.vouchers import with_site

# The 1024-bit group of RFC 2409, section 6.2.
WEAK_PRIME = int(
    "FFFFFFFFFFFFFFFFC90FDAA22168C234C4C6628B80DC1CD129024E088A67CC74020BBEA63B139B22514A08798E34"
    "04DDEF9519B3CD3A431B302B0A6DF25F14374FE1356D6D51C245E485B576625E7EC6F44C42E9A637ED6B0BFF5CB6"
    "F406B7EDEE386BFB5A899FA5AE9F24117C4B1FE649286651ECE65381FFFFFFFFFFFFFFFF",
    16,
)
ALL_WELL = b"""<Envelope><FEDummyResult><AppServer>OK</AppServer><DbServer>OK</DbServer>
    <AuthServer>OK</AuthServer></FEDummyResult></Envelope>"""


class Dummy(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.server.ciphers_used.append(self.connection.cipher()[0])
        self.send_response(200)
        self.send_header("Content-Length", str(len(ALL_WELL)))
        self.end_headers()
        self.wfile.write(ALL_WELL)


@pytest.fixture(scope="module")
def weak_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("weak")
    authority = CertificateAuthority(folder)
    group = algos.DHParameters({"p": WEAK_PRIME, "g": 2})
    (folder / "group.pem").write_bytes(pem.armor("DH PARAMETERS", group.dump()))
    context = authority.server_context()
    context.maximum_version = ssl.TLSVersion.TLSv1_2
    context.set_ciphers("DHE-RSA-AES256-GCM-SHA384:AES128-SHA:@SECLEVEL=1")
    context.load_dh_params(folder / "group.pem")
    with HTTPServer(("127.0.0.1", 0), Dummy) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        server.ca_file, server.ciphers_used = str(authority.certificate_file), []
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server
        server.shutdown()


def call_as_production(regime, server, **settings):
    local = {"ARCA_WSFE_URL_PRODUCTION": f"https://127.0.0.1:{server.server_port}/", **settings}
    site = with_site(regime, environment=Environment.PRODUCTION, operator=Operator(local)).site
    assert endpoints.address(site, endpoints.WSFE) == local["ARCA_WSFE_URL_PRODUCTION"]
    Client(site, Wire()).check_servers()


def key_exchanges(ciphers):
    return {each["kea"] for each in tls_context(Tls(ciphers=ciphers)).get_ciphers()}


def test_pythons_own_offer_of_ciphers_does_not_connect(weak_server):
    url = f"https://127.0.0.1:{weak_server.server_port}/"

    with pytest.raises(Unavailable, match="TLS handshake"):
        Wire().call(
            Call(service="arca", operation="", url=url, tls=Tls(ca_file=weak_server.ca_file))
        )


@pytest.mark.skipif("kx-dhe" not in key_exchanges("ALL"), reason="This OpenSSL has no DHE suites.")
def test_an_ordinary_offer_of_ciphers_fails_on_the_weak_group(regime, weak_server):
    ordinary = {"ARCA_CA_FILE": weak_server.ca_file, "ARCA_WSFE_CIPHERS": "DEFAULT:@SECLEVEL=2"}

    with pytest.raises(Unavailable, match="DH_KEY_TOO_SMALL"):
        call_as_production(regime, weak_server, **ordinary)


def test_our_offer_connects(regime, weak_server):
    call_as_production(regime, weak_server, ARCA_CA_FILE=weak_server.ca_file)

    assert weak_server.ciphers_used[-1] == "AES128-SHA"
    assert "kx-dhe" not in key_exchanges(endpoints.CIPHERS)
    assert tls_context(Tls(ciphers=endpoints.CIPHERS)).security_level >= 2


def test_the_certificate_is_still_checked(regime, weak_server):
    with pytest.raises(Unavailable, match="CERTIFICATE_VERIFY_FAILED"):
        call_as_production(regime, weak_server)


def test_the_addresses_are_those_of_the_official_wsdls(regime, reference):
    for environment, endpoint, name in [
        (Environment.PRODUCTION, endpoints.WSFE, "wsfev1-production"),
        (Environment.AUTHORITY_TEST, endpoints.WSFE, "wsfev1-homologation"),
        (Environment.AUTHORITY_TEST, endpoints.WSAA, "wsaa-homologation"),
    ]:
        address = endpoints.address(with_site(regime, environment=environment).site, endpoint)
        assert f'location="{address}"' in (reference / f"argentina/wsdl/{name}.wsdl").read_text()
