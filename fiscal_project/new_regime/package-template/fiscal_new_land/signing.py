"""The signature covers every other member of the document."""

import json
from base64 import b64decode, b64encode
from collections.abc import Sequence
from contextlib import suppress

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.hashes import SHA256

from adapters.credentials import Credential, load_public_key
from adapters.document import Facts

ALGORITHM = "RSA-SHA256"


def canonical(body: Facts) -> bytes:
    return json.dumps(body, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()


def sign(body: Facts, credential: Credential) -> str:
    return b64encode(credential.key.sign(canonical(body), PKCS1v15(), SHA256())).decode()


def verify(content: bytes, public_keys: Sequence[str]) -> list[str]:
    """Returns the faults."""
    body = json.loads(content)
    signature = b64decode(body.pop("signature"))
    for pem in public_keys:
        with suppress(InvalidSignature):
            load_public_key(pem).verify(signature, canonical(body), PKCS1v15(), SHA256())
            return []
    return ["The signature is not that of any of the company's certificates."]
