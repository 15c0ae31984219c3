"""One authority's register of invoices: duplicates, chains, annulments and Zuzendu."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from sandbox.spain.authority import SpanishAuthority, broken
from sandbox.spain.grammar import Element, name_of, text
from sandbox.ticketbai import shapes, validation
from sandbox.ticketbai.findings import Finding

CITED_CHARACTERS = 100


@dataclass(frozen=True)
class File:
    """A message that has passed its schema."""

    root: Element
    payload: bytes

    @property
    def annuls(self) -> bool:
        return name_of(self.root) in (shapes.ANNULMENT, shapes.ZUZENDU_ANNULMENT)

    @property
    def is_signed(self) -> bool:
        return name_of(self.root) in (shapes.INVOICE, shapes.ANNULMENT)

    @property
    def issuer(self) -> str:
        return text(self.root, ".//Emisor/NIF")

    @property
    def invoice(self) -> list[str]:
        names = ("SerieFactura", "NumFactura", "FechaExpedicionFactura")
        return [text(self.root, f".//CabeceraFactura/{name}") for name in names]

    @property
    def signature(self) -> str:
        path = "Signature/SignatureValue" if self.is_signed else "SignatureValueFirmaFactura"
        return "".join(text(self.root, path).split())[:CITED_CHARACTERS]

    @property
    def identifier(self) -> str:
        day, month, year = self.invoice[2].split("-")
        start = f"TBAI-{self.issuer}-{day}{month}{year[2:]}-{self.signature[:13]}-"
        return f"{start}{_crc8(start.encode()):03d}"


@dataclass(frozen=True)
class Result:
    findings: list[Finding]
    is_stored: bool
    identifier: str = ""


class Register:
    def __init__(self, service: SpanishAuthority, province: str) -> None:
        self._service = service
        self._province = province
        self._links = service.table("links")

    def key(self, file: File) -> str:
        series, number, issued_on = file.invoice
        return "/".join((self._province, file.issuer, series, number, issued_on[-4:]))

    def take(self, file: File, known: Iterable[Finding], *, amends: bool = False) -> Result:
        """`known` is what the request around the file has shown. `amends` needs a stored one."""
        row = self._service.documents.get(self.key(file))
        held = row if row and row["state"] != "rejected" else None
        conflicts = list(_conflicts(file, held, amends=amends))
        found = conflicts or [*known, *self._findings(file, self._service.local_now().date())]
        findings = [each for each in dict.fromkeys(found) if self._code(each)]
        is_batch = self._province == "bizkaia"
        rejections = [each for each in findings if is_batch or each.rejects_directly]
        if file.annuls:
            if held and not rejections:
                self._service.documents[self.key(file)] = {**held, "state": "cancelled"}
        elif not (rejections and held):
            self._keep(file, "rejected" if rejections else "accepted")
        identifier = held["identifier"] if held else "" if file.annuls else file.identifier
        return Result(rejections or findings, not rejections, identifier)

    def _code(self, finding: Finding) -> str:
        return finding.lroe_code if self._province == "bizkaia" else finding.direct_code

    def _findings(self, file: File, today: date) -> Iterator[Finding]:
        if not file.annuls:
            yield from validation.invoice_findings(file.root, today)
        if file.is_signed:
            ca = self._service.world.ca
            yield from validation.signature_findings(file.root, file.payload, self._province, ca)
        yield from validation.software_findings(file.root)
        if name_of(file.root) == shapes.INVOICE:
            follower = self._links.get(self._place(file), file.signature)
            cited = text(file.root, ".//SignatureValueFirmaFacturaAnterior")
            yield from broken(
                (Finding.FORK if cited else Finding.NO_LINK, follower != file.signature),
                (Finding.UNKNOWN_LINK, cited and self._signature_before(file) != cited),
            )

    def _place(self, file: File) -> str:
        """A device's chain has room for one invoice after each other one, and for one first."""
        paths = (".//NumSerieDispositivo", ".//SignatureValueFirmaFacturaAnterior")
        return "/".join((self._province, file.issuer, *(text(file.root, p) for p in paths)))

    def _signature_before(self, file: File) -> str:
        names = ("SerieFacturaAnterior", "NumFacturaAnterior", "FechaExpedicionFacturaAnterior")
        series, number, issued_on = (text(file.root, f".//{name}") for name in names)
        key = "/".join((self._province, file.issuer, series, number, issued_on[-4:]))
        return str(self._service.documents.get(key, {}).get("signature", ""))

    def _keep(self, file: File, state: str) -> None:
        """A rejected file is not registered, but it stays a link of its issuer's chain."""
        self._links.setdefault(self._place(file), file.signature)
        self._service.documents[self.key(file)] = {
            "state": state,
            "payload": file.payload.decode(errors="replace"),
            "identifier": file.identifier,
            "signature": file.signature,
            "total": text(file.root, ".//ImporteTotalFactura"),
        }


def _conflicts(file: File, held: dict[str, Any] | None, *, amends: bool) -> Iterator[Finding]:
    if not (file.annuls or amends):
        yield from broken((Finding.DUPLICATE, held))
    elif held is None:
        yield Finding.UNKNOWN
    elif held["state"] == "cancelled":
        yield Finding.ANNULLED
    elif amends:
        given = (file.signature, text(file.root, ".//ImporteTotalFactura"))
        is_changed = given != (held["signature"], held["total"])
        yield from broken((Finding.UNKNOWN if file.is_signed else Finding.CHANGED, is_changed))


def _crc8(data: bytes) -> int:
    remainder = int.from_bytes(data) << 8
    while remainder.bit_length() > 8:
        remainder ^= 0x107 << (remainder.bit_length() - 9)
    return remainder
