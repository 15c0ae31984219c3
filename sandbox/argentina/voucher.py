"""One voucher of a request, with what ARCA knows about its issuer."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from sandbox.argentina import tables


def day(text: str | None) -> date | None:
    """None for anything but a date written yyyymmdd."""
    try:
        return date.fromisoformat(text) if text and re.fullmatch("[0-9]{8}", text) else None
    except ValueError:
        return None


def key_of(cuit: str, point: int, voucher_type: int, number: int | None = None) -> str:
    """Without a number, the key of the series."""
    series = f"{cuit}-{point:05}-{voucher_type:03}"
    return series if number is None else f"{series}-{number:08}"


@dataclass(frozen=True, kw_only=True)
class Voucher:
    cuit: str
    point: int
    type: int
    fields: dict[str, Any]
    today: date
    taxpayer: Mapping[str, Any]
    held: Mapping[str, Any]
    """Every voucher that ARCA has seen, by key."""

    @property
    def series(self) -> str:
        return key_of(self.cuit, self.point, self.type)

    @property
    def key(self) -> str:
        return key_of(self.cuit, self.point, self.type, self.fields["CbteDesde"])

    @property
    def letter(self) -> str:
        return tables.CLASS_OF[self.type]

    @property
    def is_fce(self) -> bool:
        return self.type > 200

    @property
    def is_note(self) -> bool:
        return self.type in tables.NOTES

    @property
    def dated(self) -> date:
        return day(self.fields["CbteFch"]) or date.min

    @property
    def in_pesos(self) -> Decimal:
        return self.amount("ImpTotal") * Decimal(self.fields.get("MonCotiz", 1))

    @property
    def optionals(self) -> dict[str, str]:
        return {each.get("Id", ""): each.get("Valor", "") for each in self.entries("Opcionales")}

    def amount(self, name: str) -> Decimal:
        return Decimal(self.fields[name])

    def entries(self, wrapper: str) -> list[dict[str, Any]]:
        return next(iter(self.fields.get(wrapper, {}).values()), [])

    def is_empty(self, wrapper: str) -> bool:
        return wrapper in self.fields and not self.entries(wrapper)

    def cited_key(self, entry: Mapping[str, Any]) -> str:
        return key_of(self.cuit, entry["PtoVta"], entry["Tipo"], entry["Nro"])

    def cited(self, entry: Mapping[str, Any]) -> dict[str, Any] | None:
        row = self.held.get(self.cited_key(entry))
        return row if row and row["state"] == "accepted" else None
