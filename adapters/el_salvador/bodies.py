"""`cuerpoDocumento` and `resumen` of each type of document (Normativa, annexes IV and V)."""

from collections.abc import Callable
from decimal import Decimal

from anyascii import anyascii

from adapters.document import Document, Exemption, TaxKind
from adapters.el_salvador import codes
from adapters.el_salvador.amounts import Item, Sums, in_words, items_of
from adapters.el_salvador.codes import DocumentType
from adapters.el_salvador.parties import Block
from adapters.el_salvador.rules import exports_goods
from adapters.el_salvador.taxes import EXCLUDED_SUBJECT, NO_GRAVADO, levies, sale_type
from adapters.money import ZERO, cents, total

CASH, CREDIT = 1, 2
DEFAULT_CREDIT_DAYS = 30
Parts = tuple[list[Block], Block]

_IVA_CODES: dict[str, tuple[str, str]] = {
    DocumentType.CCF: ("20", "Impuesto al Valor Agregado 13%"),
    DocumentType.EXPORT: ("C3", "Impuesto al Valor Agregado (exportaciones) 0%"),
}


class Body:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.items = items_of(document)
        self.sums = Sums(document)
        self.sale_type = sale_type(document)

    def write(self) -> Block:
        writers: dict[str, Callable[[], Parts]] = {
            DocumentType.FACTURA: self._factura,
            DocumentType.CCF: self._ccf,
            DocumentType.CREDIT_NOTE: self._note,
            DocumentType.DEBIT_NOTE: self._note,
            DocumentType.EXPORT: self._export,
            DocumentType.EXCLUDED_SUBJECT: self._excluded_subject,
            DocumentType.RETURN: self._return,
        }
        lines, summary = writers[self.document.document_type]()
        payable = self.document.payable
        return {
            "cuerpoDocumento": [
                {"numItem": number, **_described(item), **line}
                for number, (item, line) in enumerate(zip(self.items, lines, strict=True), 1)
            ],
            "resumen": {**summary, "totalPagar": payable, "totalLetras": in_words(payable)},
        }

    def _factura(self) -> Parts:
        lines = [{**self._sold(item), "ivaItem": item.iva_inside} for item in self.items]
        return lines, {**self._sale_summary(), "totalIva": self.sums.iva}

    def _ccf(self) -> Parts:
        summary = {**self._sale_summary(), "ivaPerci": self.sums.of(TaxKind.PERCEPTION)}
        return [self._sold(item) for item in self.items], summary

    def _note(self) -> Parts:
        # `totalIva` serves notes on a retention voucher; IVA itself is tributo 20.
        lines = [
            {
                "numeroDocumento": self._original_code(),
                **self._columns(item),
                "ivaPerci": item.share(TaxKind.PERCEPTION),
                "ivaRete": item.share(TaxKind.WITHHOLDING),
                "totalIva": ZERO,
            }
            for item in self.items
        ]
        summary = {
            **self._column_totals(),
            "totalDescu": self._discounts(),
            "ivaPerci": self.sums.of(TaxKind.PERCEPTION),
            "ivaRete": self.document.withheld,
            "totalIva": ZERO,
            "codigoRetencionMH": None,
            **self._terms(),
        }
        if self.document.document_type == DocumentType.DEBIT_NOTE:
            summary["numPagoElectronico"] = None
        return lines, summary

    def _export(self) -> Parts:
        term = self.document.country_data.get("incoterms") if exports_goods(self.document) else None
        term_code, term_name = codes.INCOTERMS[term] if term else (None, None)
        return [{"numeroDocumento": None, **self._taxed(item)} for item in self.items], {
            **self._taxed_totals(),
            **self._sale_terms(),
            "seguro": ZERO,
            "flete": ZERO,
            "totalNoOnerosas": ZERO,
            "codIncoterms": term_code,
            "descIncoterms": f"{term}-{term_name}" if term else None,
        }

    def _excluded_subject(self) -> Parts:
        return [{"compra": item.amount} for item in self.items], {
            "totalCompra": self.document.net,
            "descu": ZERO,
            "totalDescu": self._discounts(),
            "subTotal": self.document.net,
            "reteRenta": self.document.withheld,
            "pagos": self._payments(),
            **self._terms(),
        }

    def _return(self) -> Parts:
        def withheld(amount: Decimal) -> Block:
            is_income_tax = self.sale_type == DocumentType.EXCLUDED_SUBJECT
            return {
                "ivaRete": ZERO if is_income_tax else amount,
                "reteRenta": amount if is_income_tax else ZERO,
            }

        lines = [
            {
                "codigoGeneracion": self._original_code(),
                **self._columns(item),
                "compra": item.amount_if(EXCLUDED_SUBJECT),
                "ivaItem": item.iva_inside,
                **dict.fromkeys(("psv", "seguro", "flete"), ZERO),
                **withheld(item.line.withheld),
            }
            for item in self.items
        ]
        return lines, {
            **self._column_totals(),
            "totalCompraExcluidos": self.sums.net_if(EXCLUDED_SUBJECT),
            "totalIva": self.sums.iva,
            **dict.fromkeys(("totalSeguro", "totalFlete", "totalNoOnerosas", "saldoFavor"), ZERO),
            **withheld(self.document.withheld),
        }

    def _original_code(self) -> str | None:
        original = self.document.original
        return original.record.built.fiscal_id if original else None

    def _sold(self, item: Item) -> Block:
        return {"numeroDocumento": None, **self._columns(item), "psv": ZERO}

    def _columns(self, item: Item) -> Block:
        return {
            "ventaNoSuj": item.amount_if(Exemption.NOT_SUBJECT),
            "ventaExenta": item.amount_if(Exemption.EXEMPT),
            **self._taxed(item),
        }

    def _taxed(self, item: Item) -> Block:
        return {
            "ventaGravada": item.taxed,
            "codTributo": None,
            "tributos": self._tax_codes(item) or None,
            "noGravado": item.outside_base,
        }

    def _tax_codes(self, item: Item) -> list[str]:
        iva = _IVA_CODES.get(self.sale_type, ())[:1]
        others = (charge.tax.authority_code for charge in levies(item.line))
        return list(dict.fromkeys((*iva, *others))) if item.taxed else []

    def _sale_summary(self) -> Block:
        columns = self._column_totals()
        return {
            **columns,
            "descuNoSuj": ZERO,
            "descuExenta": ZERO,
            "subTotal": columns["subTotalVentas"],
            "ivaRete": self.document.withheld,
            **self._sale_terms(),
        }

    def _column_totals(self) -> Block:
        not_subject = self.sums.net_if(Exemption.NOT_SUBJECT)
        exempt = self.sums.net_if(Exemption.EXEMPT)
        bought = self.sums.net_if(EXCLUDED_SUBJECT)
        return {
            "totalNoSuj": not_subject,
            "totalExenta": exempt,
            "subTotalVentas": not_subject + exempt + self.sums.taxed + bought,
            **self._taxed_totals(),
        }

    def _taxed_totals(self) -> Block:
        taxes = self.sums.levies
        if self.sale_type in _IVA_CODES:
            code, name = _IVA_CODES[self.sale_type]
            taxes = {code: (name, self.sums.iva), **taxes}
        cited = {code for item in self.items for code in self._tax_codes(item)}
        listed = [
            {"codigo": code, "descripcion": name[:300], "valor": amount}
            for code, (name, amount) in taxes.items()
            if code in cited
        ]
        return {
            "totalGravada": self.sums.taxed,
            "tributos": listed or None,
            "montoTotalOperacion": self.sums.operation,
            "totalNoGravado": self.sums.net_if(NO_GRAVADO),
        }

    def _discounts(self) -> Decimal:
        return cents(total(item.discount for item in self.items))

    def _sale_terms(self) -> Block:
        # Every discount is on its line, so a later note has no global discount to spread.
        return {
            **dict.fromkeys(("descuGravada", "porcentajeDescuento", "saldoFavor"), ZERO),
            "totalDescu": self._discounts(),
            "pagos": self._payments(),
            "numPagoElectronico": None,
            **self._terms(),
        }

    def _terms(self) -> Block:
        remarks = " ".join(filter(None, (self.document.reason, self.document.notes)))
        return {"condicionOperacion": self._condition(), "observaciones": remarks[:3000] or None}

    def _condition(self) -> int:
        return CREDIT if self.document.payment_terms != "cash" and self.document.payable else CASH

    def _payments(self) -> list[Block]:
        document = self.document
        payment = dict.fromkeys(("codigo", "referencia", "plazo", "periodo"))
        if self._condition() == CREDIT:
            due, today = document.due_date, document.issued_at.astimezone(codes.ZONE).date()
            days = max((due - today).days, 1) if due else DEFAULT_CREDIT_DAYS
            return [{**payment, "montoPago": ZERO, "plazo": "01", "periodo": days}]
        usual = codes.PAYMENT_METHODS.get(document.payment_method or "cash", "99")
        code = document.country_data.get("payment_code", usual)
        return [{**payment, "codigo": code, "montoPago": document.payable}]


def _described(item: Item) -> Block:
    line = item.line
    is_charge, is_service = line.exemption == NO_GRAVADO, line.kind == "service"
    unit = codes.PIECE
    if is_charge or is_service or line.unit:
        name = "" if is_charge or is_service else anyascii(line.unit).lower()
        unit = codes.UNIT_CODES.get(name, codes.OTHER_UNIT)
    return {
        "tipoItem": 2 if is_service else 1,
        "codigo": line.sku if 0 < len(line.sku) <= 25 and not is_charge else None,
        "descripcion": line.description,
        "cantidad": item.quantity,
        "uniMedida": unit,
        "precioUni": item.price,
        "montoDescu": item.discount,
    }
