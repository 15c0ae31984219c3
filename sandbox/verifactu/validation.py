"""AEAT's checks of one record (Validaciones 1.2.2, 3.1.3 to 3.1.5). Each yields error codes."""

import hashlib
import re
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal

from stdnum.eu import vat

from sandbox.spain.authority import broken, read_date
from sandbox.spain.grammar import Element, children, find, find_all, name_of, text

MARGIN = 10
CLOCK_MARGIN_SECONDS = 240
_SIMPLIFIED = ("F2", "R5")
_SURCHARGES = {21: (("5.2", "1.75"), "1162"), 10: (("1.4",), "1163"), 4: (("0.5",), "1164")}
_ROWS = "Desglose/DetalleDesglose"
_BASE, _TAX = "BaseImponibleOimporteNoSujeto", "CuotaRepercutida"
_SURCHARGE_RATE, _SURCHARGE = "TipoRecargoEquivalencia", "CuotaRecargoEquivalencia"

Census = Callable[[str], bool]


def identity(record: Element) -> list[str]:
    """The issuer's NIF, the number and the date of issue."""
    return [(each.text or "").strip() for each in find_all(record, "IDFactura/*")]


def is_annulment(record: Element) -> bool:
    return name_of(record) == "RegistroAnulacion"


def errors(record: Element, taxpayer: str, today: date, in_census: Census) -> Iterator[str]:
    issuer, number, issued = identity(record)
    producer, issued_on = text(record, "SistemaInformatico/NIF"), read_date(issued)
    system_id = text(record, "SistemaInformatico/IdSistemaInformatico")
    yield from broken(
        ("1108", issuer != taxpayer),
        ("1130", not re.fullmatch("[ -~]+", number)),
        ("1287", re.search("[\"'<>=]", number)),
        ("1105", issued_on is None),
        ("1112", issued_on and issued_on > today),
        ("1152", issued_on and issued_on < date(2024, 10, 28)),
        ("1244", _generated_at(record) is None),
        ("1110", producer and not in_census(producer)),
        ("1177", not re.fullmatch("[A-Z0-9]{2}", system_id)),
        ("1275", is_annulment(record) and text(record, "RechazoPrevio") == "X"),
    )
    if is_annulment(record) or issued_on is None:
        return
    yield from _invoice_errors(record, issued_on)
    for buyer in find_all(record, "Destinatarios/IDDestinatario"):
        yield from _buyer_errors(buyer, text(record, "TipoFactura"), taxpayer, in_census)
    for row in find_all(record, _ROWS):
        yield from _regime_errors(row, record)
        yield from _tax_errors(row, record)


def warnings(record: Element, now: datetime, *, after_incident: bool) -> Iterator[str]:
    """For a record that has no errors. AEAT stores it all the same."""
    previous = text(record, "Encadenamiento/RegistroAnterior/Huella")
    is_first = find(record, "Encadenamiento/PrimerRegistro") is not None
    age = (now - (_generated_at(record) or now)).total_seconds()
    tax = _sum(record, _TAX) + _sum(record, _SURCHARGE)
    yield from broken(
        ("2000", text(record, "Huella") != _huella(record)),
        ("2001", text(record, "Destinatarios/IDDestinatario/IDOtro/IDType") == "07"),
        ("2002", not is_first and len(previous) != 64),
        ("2003", not is_first and not re.fullmatch("[0-9A-F]+", previous)),
        ("2008", previous == text(record, "Huella")),
        ("2005", abs(_amount(record, "ImporteTotal") - _sum(record, _BASE) - tax) > MARGIN),
        ("2006", abs(_amount(record, "CuotaTotal") - tax) > MARGIN),
        (
            "2004",
            -age > CLOCK_MARGIN_SECONDS or (age > CLOCK_MARGIN_SECONDS and not after_incident),
        ),
    )


def _invoice_errors(record: Element, issued_on: date) -> Iterator[str]:
    kind, method = text(record, "TipoFactura"), text(record, "TipoRectificativa")
    present = {name_of(each) for each in children(record)}
    corrects, amends = kind.startswith("R"), text(record, "Subsanacion") == "S"
    operated_on = read_date(text(record, "FechaOperacion"))
    is_huge = abs(_amount(record, "ImporteTotal")) >= 100_000_000
    has_ceiling = kind == "F2" and text(record, "FacturaSinIdentifDestinatarioArt61d") != "S"
    yield from broken(
        ("1153", text(record, "RechazoPrevio") == "X" and not amends),
        ("1161", text(record, "RechazoPrevio") == "S" and not amends),
        ("1114", corrects and not method),
        ("1115", method and not corrects),
        ("1116", "FacturasSustituidas" in present and kind != "F3"),
        ("1117", "FacturasRectificadas" in present and not corrects),
        ("1118", method == "S" and "ImporteRectificacion" not in present),
        ("1119", method != "S" and "ImporteRectificacion" in present),
        ("1145", "FechaOperacion" in present and operated_on is None),
        ("1146", operated_on and operated_on > issued_on),
        ("1183", text(record, "FacturaSimplificadaArt7273") == "S" and kind in _SIMPLIFIED),
        ("1138", text(record, "Macrodato") == "S" and not is_huge),
        ("1139", text(record, "Macrodato") != "S" and is_huge),
        ("1189", kind not in _SIMPLIFIED and "Destinatarios" not in present),
        ("1190", kind in _SIMPLIFIED and "Destinatarios" in present),
        ("1150", has_ceiling and _sum(record, _BASE) + _sum(record, _TAX) > 3000 + MARGIN),
    )


def _buyer_errors(buyer: Element, kind: str, taxpayer: str, in_census: Census) -> Iterator[str]:
    if nif := text(buyer, "NIF"):
        yield from broken(("1193", nif == taxpayer), ("1239", not in_census(nif)))
        return
    country, id_type, number = (text(buyer, f"IDOtro/{n}") for n in ("CodigoPais", "IDType", "ID"))
    yield from broken(
        ("1111", not country and id_type != "02"),
        ("1126", country == "ES" and id_type not in ("03", "07")),
        ("1126", country != "ES" and id_type == "07"),
        ("1131", id_type == "07" and not re.fullmatch("[0-9KLMXYZ][0-9]{7}[A-Z]", number)),
        ("1122", id_type == "02" and country and not number.startswith(country)),
        ("1239", id_type == "02" and not vat.is_valid(number)),
        ("1191", kind == "R3" and id_type != "07"),
        ("1192", kind == "R2" and id_type not in ("02", "07")),
    )


def _regime_errors(row: Element, record: Element) -> Iterator[str]:
    tax, key = text(row, "Impuesto") or "01", text(row, "ClaveRegimen")
    exemption = text(row, "OperacionExenta")
    treatment = exemption or text(row, "CalificacionOperacion")
    buyer_has_nif = text(record, "Destinatarios/IDDestinatario/NIF")
    yield from broken(
        ("1245", tax != "05" and not key),
        ("1260", tax == "05" and key),
        ("1182", exemption in ("E7", "E8") and tax != "03"),
        ("1197", treatment == "S2" and text(record, "TipoFactura") in _SIMPLIFIED),
        ("1289", tax == "01" and exemption == "E5" and buyer_has_nif),
    )
    if tax in ("01", "03"):
        yield from broken(
            ("1199", key == "01" and exemption in ("E2", "E3")),
            ("1286", key == "02" and not exemption),
            ("1203", key == "07" and treatment in ("S2", "N1", "N2", "E2", "E3", "E4", "E5")),
            ("1252", key == "08" and treatment != "N2"),
        )


def _tax_errors(row: Element, record: Element) -> Iterator[str]:
    is_iva, treatment = text(row, "Impuesto") in ("", "01"), text(row, "CalificacionOperacion")
    given = [bool(text(row, n)) for n in ("TipoImpositivo", _TAX, _SURCHARGE_RATE, _SURCHARGE)]
    rate, base, tax = (_amount(row, name) for name in ("TipoImpositivo", _BASE, _TAX))
    yield from broken(
        ("1238", not treatment and any(given)),
        ("1237", treatment in ("N1", "N2") and is_iva and any(given)),
        ("1198", treatment == "S2" and (not all(given[:2]) or rate or tax)),
        ("1208", treatment == "S1" and not all(given[:2])),
        ("1281", treatment != "S1" and any(given[2:])),
        ("1284", given[2] != given[3]),
        ("1124", treatment == "S1" and is_iva and rate not in (0, 4, 10, 21)),
    )
    if is_iva and given[2]:
        allowed, code = _SURCHARGES.get(int(rate), ((), "1277"))
        yield from broken((code, _amount(row, _SURCHARGE_RATE) not in map(Decimal, allowed)))
    kind, method = text(record, "TipoFactura"), text(record, "TipoRectificativa")
    if treatment == "S1" and method != "I" and kind not in ("R2", "R3"):
        yield from broken(("1143", base * tax < 0), ("1142", abs(base * rate / 100 - tax) > MARGIN))


def _huella(record: Element) -> str:
    pairs = [(name_of(each), (each.text or "").strip()) for each in find_all(record, "IDFactura/*")]
    if not is_annulment(record):
        pairs += [(n, text(record, n)) for n in ("TipoFactura", "CuotaTotal", "ImporteTotal")]
    pairs.append(("Huella", text(record, "Encadenamiento/RegistroAnterior/Huella")))
    pairs.append(("FechaHoraHusoGenRegistro", text(record, "FechaHoraHusoGenRegistro")))
    return hashlib.sha256("&".join(map("=".join, pairs)).encode()).hexdigest().upper()


def _generated_at(record: Element) -> datetime | None:
    stamp = text(record, "FechaHoraHusoGenRegistro")
    try:
        is_exact = re.fullmatch(r".{19}(Z|[+-]\d\d:\d\d)", stamp)
        return datetime.fromisoformat(stamp) if is_exact else None
    except ValueError:
        return None


def _amount(element: Element, name: str) -> Decimal:
    return Decimal(text(element, name) or 0)


def _sum(record: Element, name: str) -> Decimal:
    return sum((_amount(row, name) for row in find_all(record, _ROWS)), Decimal(0))
