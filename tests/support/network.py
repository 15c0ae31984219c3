"""Fails any test that reaches beyond loopback, before a packet leaves."""

import ipaddress
import socket

import pytest


def is_loopback(host) -> bool:
    address = _as_address(host)
    return address.is_loopback if address else host == "localhost"


def _as_address(host):
    try:
        return ipaddress.ip_address(host.decode() if isinstance(host, bytes) else host)
    except ValueError:
        return None


class Guard:
    def __init__(self):
        self.refused = []

    def around_connect(self, connect):
        def guarded(sock, address):
            if isinstance(address, tuple) and not is_loopback(address[0]):
                self._refuse(address[0])
            return connect(sock, address)

        return guarded

    def around_lookup(self, lookup):
        def guarded(host, *args, **kwargs):
            if host and not is_loopback(host) and not _as_address(host):
                self._refuse(host)
            return lookup(host, *args, **kwargs)

        return guarded

    def _refuse(self, host):
        self.refused.append(host)
        raise OSError(f"Tests stay on loopback, and {host} is not there.")


@pytest.fixture(autouse=True)
def _stay_on_loopback(monkeypatch):
    guard = Guard()
    for name in ("connect", "connect_ex"):
        monkeypatch.setattr(socket.socket, name, guard.around_connect(getattr(socket.socket, name)))
    monkeypatch.setattr(socket, "getaddrinfo", guard.around_lookup(socket.getaddrinfo))
    yield
    # Checked here too, because the code under test may have swallowed the error.
    assert not guard.refused, f"The test tried to reach {guard.refused}."
