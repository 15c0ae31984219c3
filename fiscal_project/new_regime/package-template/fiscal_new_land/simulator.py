"""The authority, for the sandbox. It imports nothing of the adapter, so it can disagree with it."""

import json
from base64 import b64decode
from contextlib import suppress
from decimal import Decimal
from typing import Any

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.hashes import SHA256

from sandbox.messages import Refusal, Request, Response, json_response
from sandbox.service import Service, route
from sandbox.world import World

Json = dict[str, Any]


class TaxOffice(Service):
    name = "new_land_tax"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.users = self.table("users")
        self.certificates = self.table("certificates")

    @route("POST", "/establishments", control=True)
    def enrol(self, request: Request) -> Response:
        """Tenants who try the same tax id get different codes, so their numbers never clash."""
        wanted = request.json()
        code = self.users.setdefault(wanted["user"], f"E{len(self.users) + 1:03}")
        key = f"{wanted['tax_id']}-{code}"
        self.certificates[key] = [*self.certificates.get(key, ()), wanted["certificate"]]
        return json_response({"code": code})

    @route("GET", "/establishments/(?P<tax_id>[^/]+)/(?P<code>[^/]+)")
    def check_establishment(self, request: Request, tax_id: str, code: str) -> Response:
        is_known = f"{tax_id}-{code}" in self.certificates
        return json_response({"status": "known"}) if is_known else _unknown()

    @route("GET", "/documents/(?P<key>[^/]+)")
    def look_up(self, request: Request, key: str) -> Response:
        return _accepted(self.documents[key]) if key in self.documents else _unknown()

    @route("POST", "/documents", submission=True)
    def submit(self, request: Request) -> Response:
        try:
            key = self._check(request.json())
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
            raise _rejection("FORMAT", "A member is missing or malformed.") from None
        if request.must_reject:
            raise _rejection("SUSPENDED", "The establishment is suspended.")
        receipt = f"R{len(self.documents) + 1:08}"
        payload = request.body.decode()
        self.documents[key] = {"state": "accepted", "payload": payload, "receipt": receipt}
        return _accepted(self.documents[key])

    def _check(self, document: Json) -> str:
        """Returns the key under which to register it."""
        establishment = f"{document['issuer']['tax_id']}-{document['establishment']}"
        key = f"{establishment}-{document['number']}"
        if not _adds_up(document):
            raise _rejection("SUMS", "The totals are not the sums of the lines.")
        if document["type"] != "INV" and document["original"] not in self.documents:
            raise _rejection("ORIGINAL", "A note must cite a registered document.")
        if not _is_signed(document, self.certificates.get(establishment, [])):
            raise _rejection("SIGNATURE", "No certificate of the establishment made the signature.")
        if key in self.documents:
            raise _rejection("DUPLICATE", "The number has been used.")
        return key


def _adds_up(document: Json) -> bool:
    net, tax = (sum(Decimal(line[name]) for line in document["lines"]) for name in ("net", "tax"))
    return [net, tax, net + tax] == [Decimal(document[name]) for name in ("net", "tax", "total")]


def _is_signed(document: Json, certificates: list[str]) -> bool:
    rest = {name: value for name, value in document.items() if name != "signature"}
    signed = json.dumps(rest, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()
    for pem in certificates:
        key: Any = x509.load_pem_x509_certificate(pem.encode()).public_key()
        with suppress(InvalidSignature):
            key.verify(b64decode(document["signature"]), signed, PKCS1v15(), SHA256())
            return True
    return False


def _accepted(row: Json) -> Response:
    return json_response({"status": "accepted", "receipt": row["receipt"]})


def _rejection(code: str, message: str) -> Refusal:
    return Refusal(json_response({"status": "rejected", "code": code, "message": message}))


def _unknown() -> Response:
    return json_response({"status": "unknown"}, 404)


SERVICES = (TaxOffice,)
