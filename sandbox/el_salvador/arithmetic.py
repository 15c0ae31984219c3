"""Recomputes a document's amounts, with a cent of tolerance each (annexes IV and V)."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from sandbox.el_salvador.faults import TOLERANCE, about, require

Json = dict[str, Any]

IVA, ONE_PERCENT, TEN_PERCENT = Decimal("0.13"), Decimal("0.01"), Decimal("0.10")
COLUMNS = ("ventaNoSuj", "ventaExenta", "ventaGravada", "compra")
SUMS_OF_LINES = {
    "totalNoSuj": "ventaNoSuj",
    "totalExenta": "ventaExenta",
    "totalGravada": "ventaGravada",
    "totalCompra": "compra",
    "totalCompraExcluidos": "compra",
    "totalNoGravado": "noGravado",
    "totalSeguro": "seguro",
    "totalFlete": "flete",
    "ivaPerci": "ivaPerci",
    "ivaRete": "ivaRete",
    "reteRenta": "reteRenta",
}
IVA_CODE = {"01": None, "03": "20", "11": "C3", "14": None}


def check_amounts(document: Json, sale_type: str) -> None:
    """`sale_type` is the document's own type, or that of the sale it adjusts."""
    lines, summary = document["cuerpoDocumento"], document["resumen"]
    for position, line in enumerate(lines, 1):
        require(line["numItem"] == position, "019", "cuerpoDocumento.numItem")
        _check_line(line, sale_type)
    for name, column in SUMS_OF_LINES.items():
        if name in summary and column in lines[0]:
            about(summary[name], sum(line[column] for line in lines), f"resumen.{name}")
    sums: Json = defaultdict(int, summary)
    _check_taxes(lines, sums, sale_type)
    _check_totals(lines, summary, sums)
    if "pagos" in summary:
        _check_payments(summary)


def _check_line(line: Json, sale_type: str) -> None:
    amounts = [line.get(column, 0) for column in COLUMNS]
    taxed, taxes = line.get("ventaGravada", 0), line.get("tributos") or []
    due = line["precioUni"] * line["cantidad"] - line["montoDescu"]
    about(sum(amounts), due, "cuerpoDocumento.ventaGravada")
    require(sum(map(bool, amounts)) <= 1, "007", "cuerpoDocumento.ventaGravada")
    misplaced = amounts[:3] if sale_type == "14" else amounts[3:]
    require(not any(misplaced), "024", "cuerpoDocumento.compra")
    if line.get("noGravado"):
        alone = (line["cantidad"], line["uniMedida"], line["precioUni"], line["codigo"])
        require(alone == (1, 99, 0, None), "003", "cuerpoDocumento.noGravado")
    expected = {IVA_CODE[sale_type]} - {None} if taxed else set()
    require({"20", "C3"}.intersection(taxes) == expected, "003", "cuerpoDocumento.tributos")
    require(taxed or not taxes, "024", "cuerpoDocumento.tributos")
    if "ivaItem" in line:
        inside = taxed / (1 + IVA) * IVA if sale_type == "01" else 0
        about(line["ivaItem"], inside, "cuerpoDocumento.ivaItem")
    require(not line.get("totalIva"), "020", "cuerpoDocumento.totalIva")


def _check_taxes(lines: list[Json], sums: Json, sale_type: str) -> None:
    stated = {tax["codigo"]: tax["valor"] for tax in sums["tributos"] or ()}
    cited = {code for line in lines for code in line.get("tributos") or ()}
    require(stated.keys() == cited, "003", "resumen.tributos")
    taxed = sums["totalGravada"] - sums["descuGravada"]
    base = taxed / (1 + IVA) if sale_type == "01" else taxed
    about(stated.get("20", 0), base * IVA if sale_type == "03" else 0, "resumen.tributos.valor")
    require(not stated.get("C3"), "020", "resumen.tributos.valor")
    if sale_type == "01":
        inside = sum(line["ivaItem"] for line in lines) - sums["descuGravada"] / (1 + IVA) * IVA
        about(sums["totalIva"], inside, "resumen.totalIva")
    else:
        require(not sums["totalIva"], "020", "resumen.totalIva")
    if sums["ivaRete"]:
        about(sums["ivaRete"], base * ONE_PERCENT, "resumen.ivaRete")
    # Perception falls on goods only, and income tax on services only.
    require(sums["ivaPerci"] <= base * ONE_PERCENT + TOLERANCE, "020", "resumen.ivaPerci")
    bought = sums["totalCompra"] + sums["totalCompraExcluidos"]
    require(sums["reteRenta"] <= bought * TEN_PERCENT + TOLERANCE, "020", "resumen.reteRenta")


def _check_totals(lines: list[Json], summary: Json, sums: Json) -> None:
    def added(names: str) -> Any:
        return sum(sums[name] for name in names.split())

    sales = added("totalNoSuj totalExenta totalGravada totalCompra totalCompraExcluidos")
    discounts = added("descuNoSuj descuExenta descuGravada descu")
    taxes = sum(tax["valor"] for tax in sums["tributos"] or ())
    operation = sales - discounts + taxes + added("seguro flete totalSeguro totalFlete")
    payable = operation + added("ivaPerci totalNoGravado") - added("ivaRete reteRenta")
    computed = {
        "subTotalVentas": sales,
        "subTotal": sales - discounts,
        "totalDescu": discounts + sum(line["montoDescu"] for line in lines),
        "montoTotalOperacion": operation,
        "totalPagar": max(payable, 0),
        "saldoFavor": min(payable, 0),
    }
    for name, amount in computed.items():
        if name in summary:
            about(summary[name], amount, f"resumen.{name}")


def _check_payments(summary: Json) -> None:
    payments, on_credit = summary["pagos"], summary["condicionOperacion"] == 2
    require(summary["totalPagar"] or not on_credit, "003", "resumen.condicionOperacion")
    require(payments, "005", "resumen.pagos")
    if on_credit:
        require(all(p["plazo"] and p["periodo"] for p in payments), "005", "resumen.pagos.plazo")
    else:
        require(all(p["codigo"] for p in payments), "005", "resumen.pagos.codigo")
        about(sum(p["montoPago"] for p in payments), summary["totalPagar"], "resumen.pagos")
