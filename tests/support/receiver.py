"""A real local server that keeps what it is sent: a webhook's receiver, or a service's mock."""

import json
import ssl
import threading
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


@dataclass
class Received:
    path: str
    headers: Message
    body: bytes

    def json(self):
        return json.loads(self.body)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        receiver = self.server.receiver
        receiver.requests.append(Received(self.path, self.headers, body))
        receiver.open.wait()
        status, reply, headers = receiver.reply
        self.send_response(status)
        for name, value in {"Content-Length": len(reply), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply)

    do_GET = do_POST  # noqa: N815

    def log_message(self, *args):
        pass


class Receiver:
    """With `identity`, a PEM file of key and certificate, it speaks HTTPS."""

    def __init__(self, identity=None):
        self.requests = []
        self.open = threading.Event()
        """Clear it to hold every reply back."""
        self.open.set()
        self.answer(200)
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.receiver = self
        self._server.handle_error = lambda *args: None
        if identity:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(identity)
            self._server.socket = context.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        self.url = f"{'https' if identity else 'http'}://127.0.0.1:{self.port}"

    def answer(self, status, body=b"", **headers):
        if not isinstance(body, bytes):
            body, headers = (
                json.dumps(body).encode(),
                {"Content-Type": "application/json", **headers},
            )
        self.reply = status, body, headers

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.open.set()
        self._server.shutdown()
        self._server.server_close()


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture
def listen(api, receiver, operator_sets):
    """Subscribe `receiver`, or `to`, to events. Returns the webhook as the API gave it."""
    operator_sets(WEBHOOK_ALLOW_PRIVATE="1")

    def subscribe(*events, to=receiver):
        reply = api.post("/v1/webhooks", {"url": f"{to.url}/hook", "events": events or ["*"]})
        assert reply.status_code == 201, reply.json()
        return reply.json()

    return subscribe
