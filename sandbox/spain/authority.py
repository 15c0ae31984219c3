"""What AEAT and the Basque authorities do alike: know taxpayers by NIF and by certificate."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import TypeVar
from zoneinfo import ZoneInfo

from cryptography import x509
from stdnum.es import nif

from sandbox.messages import Request, Response, json_response
from sandbox.service import Service, route
from sandbox.world import World

MADRID = ZoneInfo("Europe/Madrid")

Code = TypeVar("Code")


class SpanishAuthority(Service):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.users = self.table("users")

    @route("POST", "/users", control=True)
    def enrol(self, request: Request) -> Response:
        """Tells each user of a NIF its place among them, so that they can keep series apart."""
        wanted = request.json()
        users = list(dict.fromkeys([*self.users.get(wanted["nif"], []), wanted["user"]]))
        self.users[wanted["nif"]] = users
        return json_response({"position": users.index(wanted["user"]) + 1})

    def local_now(self) -> datetime:
        return self.world.now().astimezone(MADRID)

    def valid_sender(self, request: Request) -> x509.Certificate | None:
        certificate = request.client_certificate
        if certificate is None or certificate.not_valid_after_utc <= self.world.now():
            return None
        return certificate

    def in_census(self, tax_id: str) -> bool:
        is_well_formed = nif.is_valid(tax_id) and nif.compact(tax_id) == tax_id
        return is_well_formed and tax_id not in self.options["unknown_nifs"]


def names_taxpayer(certificate: x509.Certificate, tax_id: str) -> bool:
    return bool(tax_id) and tax_id in certificate.subject.rfc4514_string()


def read_date(text: str) -> date | None:
    try:
        day, month, year = map(int, text.split("-"))
        return date(year, month, day)
    except ValueError:
        return None


def broken(*rules: tuple[Code, object]) -> Iterator[Code]:
    """The codes whose condition holds."""
    return (code for code, is_broken in rules if is_broken)
