"""Serves every simulated service under its own prefix, over HTTP and over mutual TLS."""

import logging
import select
import socket
import ssl
from collections.abc import Mapping
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from cryptography import x509

from sandbox.control import Control
from sandbox.messages import Request, Response
from sandbox.service import Service
from sandbox.world import World

LONGEST_HANG_SECONDS = 120
LINGER_SECONDS = 2

logger = logging.getLogger(__name__)


class Server(ThreadingHTTPServer):
    request_queue_size = 256

    def __init__(
        self, port: int, world: World, services: Mapping[str, Service], *, tls: bool
    ) -> None:
        # Loopback only: the controls have no authentication.
        super().__init__(("127.0.0.1", port), _Handler)
        self.services = services
        self.control = Control(world, services)
        if tls:
            self.socket = world.ca.server_context().wrap_socket(
                self.socket, server_side=True, do_handshake_on_connect=False
            )

    def handle_error(self, request: Any, client_address: Any) -> None:
        logger.debug("A connection broke.", exc_info=True)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    wbufsize = -1
    server: Server

    def handle(self) -> None:
        try:
            super().handle()
        except ssl.SSLError:
            # Closing with unread bytes sends a reset, which can overtake the TLS alert.
            while select.select([self.connection], [], [], LINGER_SECONDS)[0]:
                if not socket.socket.recv(self.connection, 65536):
                    break

    def _serve(self) -> None:
        prefix, request = self._read_request()
        try:
            response = self._answer(prefix, request)
        except Exception:
            logger.exception("The sandbox failed on %s %s", self.command, self.path)
            response = Response(500, b"Internal Server Error")
        if response is None:
            self.close_connection = True
        else:
            self._write(response)

    do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = _serve  # noqa: N815

    def _read_request(self) -> tuple[str, Request]:
        url = urlsplit(self.path)
        prefix, slash, rest = url.path.lstrip("/").partition("/")
        tls = self.connection if isinstance(self.connection, ssl.SSLSocket) else None
        presented = tls.getpeercert(binary_form=True) if tls else None
        return prefix, Request(
            method=self.command,
            path=slash + rest,
            query=dict(parse_qsl(url.query, keep_blank_values=True)),
            headers=self.headers,
            body=self.rfile.read(int(self.headers.get("Content-Length", 0))),
            over_tls=tls is not None,
            client_certificate=x509.load_der_x509_certificate(presented) if presented else None,
        )

    def _answer(self, prefix: str, request: Request) -> Response | None:
        """None drops the connection without a reply."""
        if prefix == "_control":
            return self.server.control.handle(request)
        service = self.server.services.get(prefix)
        found = service.find_route(request, is_control=False) if service else None
        if service is None or found is None:
            return Response(404, b"Not Found")
        mode = service.take_mode(found)
        if mode == "down":
            return Response(503, b"<html><h1>503 Service Unavailable</h1></html>", "text/html")
        if mode == "hang":
            select.select([self.connection], [], [], LONGEST_HANG_SECONDS)
            return None
        request.must_reject = mode == "reject"
        response = service.handle(found, request)
        return None if mode == "lose_reply" else response

    def _write(self, response: Response) -> None:
        self.send_response(response.status)
        self.send_header("Content-Type", response.content_type)
        self.send_header("Content-Length", str(len(response.body)))
        for name, value in response.headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(response.body)

    def log_message(self, format: str, *args: Any) -> None:
        logger.debug(format, *args)
