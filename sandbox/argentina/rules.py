"""The checks of ARCA's developer manual on a voucher's content. The texts are our own."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from stdnum.ar import cuit

from sandbox.argentina import tables
from sandbox.argentina.soap import Note
from sandbox.argentina.voucher import Voucher, day

Checks = Iterator[tuple[int, Any, str]]
"""A code, whether its rule is broken, and the text."""

WARNINGS = {10041, 10217, 10237, 10283}
_PARTS = ("ImpTotConc", "ImpNeto", "ImpOpEx", "ImpTrib", "ImpIVA")
_UNCATEGORIZED = 23000000000


def broken_rules(voucher: Voucher) -> list[Note]:
    groups = (_identity, _buyer, _totals, _vat, _tributes, _period, _currency, _links, _fce)
    return [(code, text) for group in groups for code, broken, text in group(voucher) if broken]


def _differs(given: Decimal, expected: Decimal, entries: int = 1) -> bool:
    error = abs(given - expected)
    return error > Decimal("0.01") * entries and error > abs(expected) / 10_000


def _sum(entries: list[dict[str, Any]], name: str) -> Decimal:
    return sum((Decimal(each[name]) for each in entries), Decimal(0))


def _fits(number: str, digits: int, decimals: int) -> bool:
    return bool(re.fullmatch(rf"-?[0-9]{{1,{digits}}}(\.[0-9]{{1,{decimals}}})?", number))


def _identity(v: Voucher) -> Checks:
    first, last = v.fields["CbteDesde"], v.fields["CbteHasta"]
    may_be_range = v.letter == "B" and not v.is_fce
    yield 10030, v.fields["Concepto"] not in (1, 2, 3), "Concepto debe ser 1, 2 o 3."
    yield 10008, not 1 <= first <= 99_999_999, "CbteDesde debe estar entre 1 y 99999999."
    yield 10011, may_be_range and last < first, "CbteHasta no puede ser menor que CbteDesde."
    yield 10012, not may_be_range and last != first, "CbteHasta debe ser igual a CbteDesde."


def _buyer(v: Voucher) -> Checks:
    kind, number = v.fields["DocTipo"], v.fields["DocNro"]
    condition, is_a = v.fields.get("CondicionIVAReceptorId"), v.letter in ("A", "ALEY")
    unlisted = kind in (80, 86, 87) and not cuit.is_valid(str(number))
    unfit = kind not in tables.DOCUMENT_TYPES or (kind == 99) != (number == 0) or number >= 10**11
    must_identify = v.letter == "B" and v.in_pesos >= tables.IDENTIFY_FROM
    inactive = str(number) in v.taxpayer["inactive_buyers"] and v.type not in tables.CREDIT_NOTES
    yield 10013, is_a and kind != 80, "En la clase A, DocTipo debe ser 80."
    yield 10015, unfit or (v.is_fce and kind != 80), "DocTipo y DocNro no se corresponden."
    yield 10015, kind == 99 and must_identify, "Por el importe, debe identificar al receptor."
    yield 10284, unlisted and kind == 80, "DocNro no es una CUIT."
    yield 10015, unlisted and kind != 80, "DocNro no figura en los padrones."
    yield 10247, inactive, "La CUIT receptora se encuentra inactiva."
    yield 10069, str(number) == v.cuit, "El receptor no puede ser el emisor."
    yield 10246, condition is None, "CondicionIVAReceptorId es obligatorio."
    classes = tables.CONDITIONS.get(condition or 0)
    yield 10242, condition is not None and not classes, "CondicionIVAReceptorId no existe."
    yield 10243, classes and v.letter not in classes, "La condicion no corresponde a la clase."
    yield 10217, is_a and condition in (6, 13, 16), "El receptor es monotributista."
    if v.type in (6, 7, 8) and number == _UNCATEGORIZED and v.amount("ImpNeto"):
        perceived = any(each["Id"] == 13 for each in v.entries("Tributos"))
        yield 10283 if v.amount("ImpTrib") else 10067, not perceived, "Falta el tributo 13."


def _totals(v: Voucher) -> Checks:
    codes = {"ImpTotConc": 10043, "ImpOpEx": 10044, "ImpNeto": 10045, "ImpTrib": 10046}
    for name, code in {**codes, "ImpIVA": 10047, "ImpTotal": 10065}.items():
        zero_in_c = v.letter == "C" and name in ("ImpTotConc", "ImpOpEx", "ImpIVA")
        yield code, v.amount(name) < 0, f"{name} no puede ser negativo."
        yield code, zero_in_c and v.amount(name), f"En la clase C, {name} debe ser 0."
    rows = v.entries("Iva") + v.entries("Tributos")
    amounts = [v.fields[name] for name in ("ImpTotal", *_PARTS)]
    amounts += [row[name] for row in rows for name in ("BaseImp", "Importe")]
    yield 10056, not all(_fits(each, 13, 2) for each in amounts), "Los importes admiten 13+2."
    parts = sum(map(v.amount, _PARTS), Decimal(0))
    yield 10048, _differs(v.amount("ImpTotal"), parts), "ImpTotal no es la suma de sus partes."


def _vat(v: Voucher) -> Checks:
    if v.letter == "C":
        yield 10071, "Iva" in v.fields, "En la clase C no se informa Iva."
        return
    rows, vat, net = v.entries("Iva"), v.amount("ImpIVA"), v.amount("ImpNeto")
    ids = [row["Id"] for row in rows]
    unfit = v.is_empty("Iva") or (not rows if vat else set(ids) - {3})
    yield 10018, unfit, "Iva no corresponde a ImpIVA."
    yield 10070, net > 0 and not rows, "Con ImpNeto mayor a 0, Iva es obligatorio."
    yield 10019, set(ids) - tables.VAT_PERCENT.keys(), "AlicIva.Id no existe."
    yield 10022, len(set(ids)) < len(ids), "Debe totalizarse por alicuota."
    yield 10023, _differs(vat, _sum(rows, "Importe"), len(rows)), "ImpIVA no es la suma de Iva."
    if v.type in tables.NOTES_WITH_FREE_VAT:
        return
    yield 10061, _differs(net, _sum(rows, "BaseImp"), len(rows)), "ImpNeto no suma las bases."
    for row in rows:
        base, percent = Decimal(row["BaseImp"]), Decimal(tables.VAT_PERCENT.get(row["Id"], 0))
        yield 10020, base <= 0, "AlicIva.BaseImp debe ser mayor a 0."
        wrong = _differs(Decimal(row["Importe"]), base * percent / 100)
        yield 10051, wrong, "AlicIva.Importe no corresponde a la alicuota."


def _tributes(v: Voucher) -> Checks:
    rows, declared = v.entries("Tributos"), v.amount("ImpTrib")
    unfit = v.is_empty("Tributos") or bool(rows) != (declared > 0)
    yield 10024, unfit, "Tributos se informa solo con ImpTrib mayor a 0."
    yield 10029, _differs(declared, _sum(rows, "Importe"), len(rows)), "ImpTrib no suma Tributos."
    for row in rows:
        text = row.get("Desc", "")
        missing = not text and (row["Id"] == 99 or v.is_fce)
        yield 10025, row["Id"] not in tables.TRIBUTES, "Tributo.Id no existe."
        yield 10042, missing or len(text) > 80, "Tributo.Desc es obligatorio, de hasta 80."
        yield 10056, not _fits(row["Alic"], 3, 2), "Tributo.Alic admite 3+2."


def _period(v: Voucher) -> Checks:
    start, end, due = (day(v.fields.get(n)) for n in ("FchServDesde", "FchServHasta", "FchVtoPago"))
    # Unconfirmed: that an FCE invoice for goods may give the due date alone, and that an FCE note
    # for services may leave it out, as 10175 demands.
    has_due = due or (v.is_fce and v.is_note)
    incomplete = v.fields["Concepto"] in (2, 3) and not (start and end and has_due)
    yield 10049, incomplete, "Los servicios llevan FchServDesde, FchServHasta y FchVtoPago."
    yield 10031, not start and (end or (due and not v.is_fce)), "Falta FchServDesde."
    yield 10033, start and not end, "Falta FchServHasta."
    yield 10035, start and not has_due, "Falta FchVtoPago."
    yield 10032, start and end and start > end, "FchServDesde es posterior a FchServHasta."
    yield 10036, due and due < v.dated, "FchVtoPago es anterior al comprobante."


def _currency(v: Voucher) -> Checks:
    currency, same = v.fields.get("MonId", ""), v.fields.get("CanMisMonExt")
    rate, official = Decimal(v.fields.get("MonCotiz", 0)), tables.RATES.get(currency)
    yield 10037, currency not in tables.CURRENCIES, "MonId no existe."
    yield 10239, same not in (None, "S", "N"), "CanMisMonExt debe ser S o N."
    yield 10056, not _fits(str(rate), 4, 6), "MonCotiz admite 4+6."
    if currency == "PES":
        yield 10039, rate != 1, "Con PES, MonCotiz debe ser 1."
        yield 10241, same == "S", "Con PES, CanMisMonExt no puede ser S."
        return
    unofficial = same == "S" and official and rate != official
    yield 10038, rate <= 0 or unofficial, "MonCotiz falta o no es la cotizacion registrada."
    yield 10119, official and not official / 50 <= rate <= official * 4, "MonCotiz fuera de rango."


def _links(v: Voucher) -> Checks:
    rows, has_period = v.entries("CbtesAsoc"), "PeriodoAsoc" in v.fields
    yield 10062, v.is_empty("CbtesAsoc"), "CbtesAsoc no puede ir vacio."
    yield 10052, v.is_empty("Opcionales"), "Opcionales no puede ir vacio."
    yield 10053, v.optionals.keys() - tables.OPTIONALS.split(), "Opcional.Id no existe."
    yield 10197, v.is_note and not (rows or has_period), "Falta el comprobante asociado."
    yield 10198, has_period and not v.is_note, "Una factura no lleva PeriodoAsoc."
    yield 10060, len(set(map(v.cited_key, rows))) < len(rows), "Hay asociados repetidos."
    for row in (row for row in rows if row["Tipo"] not in (88, 991)):
        alike = tables.CLASS_OF.get(row["Tipo"]) == v.letter and (row["Tipo"] > 200) == v.is_fce
        original = v.cited(row)
        yield 10040, not (v.is_note and alike), "El tipo del asociado no corresponde."
        yield 10041, original is None, "El comprobante asociado no existe."
        if original and v.type in tables.CREDIT_NOTES:
            above = v.amount("ImpTotal") > Decimal(original["fields"]["ImpTotal"])
            yield 10237, above, "La nota de credito supera al comprobante asociado."


def _fce(v: Voucher) -> Checks:
    if v.is_fce:
        yield from _fce_note(v) if v.is_note else _fce_invoice(v)
        return
    yield 10169, v.optionals.keys() & {"2101", "2102", "22", "27"}, "Opcional exclusivo de FCE."
    bound = str(v.fields["DocNro"]) in v.taxpayer["large_buyers"] and not v.is_note
    yield 10192, bound and v.in_pesos >= tables.FCE_FROM, "Corresponde una FCE MiPyME."


def _fce_invoice(v: Voucher) -> Checks:
    given, due = v.optionals, day(v.fields.get("FchVtoPago"))
    yield 10163, due is None, "FchVtoPago es obligatorio."
    yield 10164, due and due < max(v.dated, v.today), "FchVtoPago ya paso."
    yield 10168, "2101" not in given, "El CBU es obligatorio."
    yield 10165, "2101" in given and not re.fullmatch("[0-9]{22}", given["2101"]), "CBU invalido."
    yield 10166, "2102" in given and not 6 <= len(given["2102"]) <= 20, "Alias invalido."
    yield 10216, "27" not in given, "El opcional 27 es obligatorio."
    yield 10215, given.get("27", "SCA") not in ("SCA", "ADC"), "El opcional 27 es SCA o ADC."
    yield 10171, "22" in given, "Una factura no lleva codigo de anulacion."


def _fce_note(v: Voucher) -> Checks:
    given, rows = v.optionals, v.entries("CbtesAsoc")
    annuls = given.get("22") == "S"
    yield 10173, given.get("22") not in ("S", "N"), "El codigo de anulacion es obligatorio."
    yield 10172, given.keys() & {"2101", "2102", "27"}, "Una nota no lleva CBU ni transferencia."
    yield 10175, v.fields.get("FchVtoPago") and not annuls, "Una nota no lleva FchVtoPago."
    yield 10196, "PeriodoAsoc" in v.fields, "Una FCE no lleva PeriodoAsoc."
    yield 10153, not rows, "Falta el comprobante asociado."
    one_invoice = len(rows) == 1 and rows[0]["Tipo"] not in tables.NOTES
    yield 10156, not (annuls or one_invoice), "Debe asociar una factura."
    for row in rows:
        original, dated = v.cited(row), row.get("CbteFch", "")
        yield 10155, row.get("Cuit") != v.cuit, "El asociado debe ser del mismo emisor."
        yield 10159, dated > v.fields["CbteFch"], "El asociado es posterior."
        yield (
            10160,
            not original or original["fields"]["CbteFch"] != dated,
            "No existe el asociado.",
        )
        if original:
            yield 10154, annuls != original["buyer_rejected"], "La anulacion no corresponde."
            reaches = v.amount("ImpTotal") >= Decimal(original["balance"]) and not annuls
            yield 10184, v.type in tables.CREDIT_NOTES and reaches, "El credito alcanza el saldo."
