"""The signed login request (TRA) that WSAA exchanges for a ticket."""

import secrets
from base64 import b64encode
from datetime import datetime, timedelta

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7

from adapters import xml
from adapters.argentina.dates import ZONE
from adapters.credentials import Credential

CLOCK_ALLOWANCE = timedelta(minutes=10)


def signed_login_request(credential: Credential, now: datetime) -> str:
    """CMS SignedData that holds the request and the certificate, in base64."""
    tag, local = xml.Builder(), now.astimezone(ZONE).replace(microsecond=0)
    header = tag(
        "header",
        tag("uniqueId", secrets.randbits(32)),
        tag("generationTime", (local - CLOCK_ALLOWANCE).isoformat()),
        tag("expirationTime", (local + CLOCK_ALLOWANCE).isoformat()),
    )
    request = tag("loginTicketRequest", header, tag("service", "wsfe"), version="1.0")
    signed = (
        pkcs7.PKCS7SignatureBuilder()
        .set_data(xml.serialize(request))
        .add_signer(credential.chain[0], credential.key, hashes.SHA256())
        .sign(Encoding.DER, [pkcs7.PKCS7Options.Binary])
    )
    return b64encode(signed).decode()
