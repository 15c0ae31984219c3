"""Calls over mutual TLS with the taxpayer's certificate."""

import ssl
from collections.abc import Mapping
from datetime import UTC, datetime

from adapters.connections import Tls, tls_context
from adapters.credentials import Credential
from adapters.errors import Invalid, SetupProblem
from adapters.messages import Message
from adapters.site import Environment, Site
from adapters.wire import Call, Reply, Wire

CERTIFICATE = "signing"
TRY_SECONDS = 60


def check_usable(credential: Credential) -> None:
    """OpenSSL will not present a short key or a chain signed with SHA-1."""
    try:
        tls_context(Tls(client=credential))
    except ssl.SSLError as error:
        message = Message(
            "The certificate is too weak for a TLS connection (%(reason)s). It needs a key of "
            "at least 2048 bits and SHA-256 signatures: ask its issuer for a new one.",
            reason=error.reason,
        )
        raise Invalid.at("certificate", "certificate_too_weak", message) from None


def credential_for(site: Site, service: str) -> Credential:
    try:
        return site.credential(CERTIFICATE, datetime.now(UTC))
    except Invalid as refusal:
        raise SetupProblem(service, str(refusal), code=refusal.problems[0].code) from None


def post(
    site: Site,
    wire: Wire,
    *,
    service: str,
    operation: str,
    url: str,
    headers: Mapping[str, str],
    body: bytes,
) -> Reply:
    is_sandbox = site.environment == Environment.SANDBOX
    ca_file = site.operator.get("SANDBOX_CA_FILE" if is_sandbox else "SPAIN_CA_FILE")
    call = Call(
        service=service,
        operation=operation,
        url=url,
        headers=headers,
        body=body,
        timeout=TRY_SECONDS,
        tls=Tls(client=credential_for(site, service), ca_file=ca_file),
    )
    return wire.call(call)
