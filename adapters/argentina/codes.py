"""ARCA's code lists, as far as WSFEv1 vouchers use them."""

from dataclasses import dataclass
from decimal import Decimal

from adapters.document import Kind

SERVICE = "arca"
CERTIFICATE = "arca"
PESOS = "ARS"


@dataclass(frozen=True, slots=True)
class VoucherType:
    code: int
    family: str
    """`A`, `B`, `C`, or `ALEY` for class A subject to withholding (M until RG 5762)."""
    kind: Kind
    is_fce: bool = False
    is_receipt: bool = False
    """A "recibo", with which professionals bill in place of an invoice."""

    @property
    def letter(self) -> str:
        return self.family[0]

    @property
    def title(self) -> str:
        if self.is_receipt:
            return "Recibo"
        if not self.is_fce:
            return _TITLES[self.kind]
        credit = " de Crédito" if self.kind == Kind.SALE else ""
        return f"{_TITLES[self.kind]}{credit} Electrónica MiPyMEs (FCE)"

    @property
    def name(self) -> str:
        withheld = " (operación sujeta a retención)" if self.family == "ALEY" else ""
        return f"{self.title} {self.letter}{withheld}"


_TITLES = {
    Kind.SALE: "Factura",
    Kind.DEBIT_NOTE: "Nota de Débito",
    Kind.CREDIT_NOTE: "Nota de Crédito",
}
# An invoice's code is followed by those of its debit note and its credit note.
_INVOICE_CODES = {1: "A", 6: "B", 11: "C", 51: "ALEY", 201: "A", 206: "B", 211: "C"}
VOUCHER_TYPES = {
    first + step: VoucherType(first + step, family, kind, is_fce=first > 200)
    for first, family in _INVOICE_CODES.items()
    for step, kind in enumerate(_TITLES)
}
RECEIPTS = {
    family: VoucherType(code, family, Kind.SALE, is_receipt=True)
    for code, family in {4: "A", 9: "B", 15: "C", 54: "ALEY"}.items()
}
VOUCHER_TYPES |= {receipt.code: receipt for receipt in RECEIPTS.values()}


def find_type(family: str, kind: Kind, *, is_fce: bool) -> VoucherType | None:
    alike = (t for t in VOUCHER_TYPES.values() if t.family == family and not t.is_receipt)
    return next((t for t in alike if (t.kind, t.is_fce) == (kind, is_fce)), None)


@dataclass(frozen=True, slots=True)
class VatCondition:
    code: int
    label: str
    receives: str
    """The class that a VAT-registered issuer gives this buyer."""


REGISTERED = "responsable_inscripto"
FINAL_CONSUMER = "consumidor_final"
VAT_CONDITIONS = {
    REGISTERED: VatCondition(1, "IVA Responsable Inscripto", "A"),
    "monotributo": VatCondition(6, "Responsable Monotributo", "A"),
    "monotributo_social": VatCondition(13, "Monotributista Social", "A"),
    "monotributo_promovido": VatCondition(
        16, "Monotributo Trabajador Independiente Promovido", "A"
    ),
    "exento": VatCondition(4, "IVA Sujeto Exento", "B"),
    FINAL_CONSUMER: VatCondition(5, "Consumidor Final", "B"),
    "no_categorizado": VatCondition(7, "Sujeto No Categorizado", "B"),
    "proveedor_exterior": VatCondition(8, "Proveedor del Exterior", "B"),
    "cliente_exterior": VatCondition(9, "Cliente del Exterior", "B"),
    "liberado": VatCondition(10, "IVA Liberado - Ley N° 19.640", "B"),
    "no_alcanzado": VatCondition(15, "IVA No Alcanzado", "B"),
}
MONOTRIBUTO = ("monotributo", "monotributo_social", "monotributo_promovido")
ISSUER_CONDITIONS = (REGISTERED, *MONOTRIBUTO, "exento", "no_alcanzado")

ID_TYPES = {"cuit": 80, "cuil": 86, "cdi": 87, "dni": 96, "passport": 94, "foreign": 91}
UNIDENTIFIED = 99
UNCATEGORIZED_CUIT = "23000000000"

VAT_IDS = {
    Decimal("0"): 3,
    Decimal("0.025"): 9,
    Decimal("0.05"): 8,
    Decimal("0.105"): 4,
    Decimal("0.21"): 5,
    Decimal("0.27"): 6,
}
TRIBUTE_IDS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 99)
NATIONAL_TRIBUTES = (1, 4)
OTHER_PERCEPTION = 9
UNCATEGORIZED_PERCEPTION = 13
OTHER_TRIBUTE = 99

# fmt: off
CURRENCIES = {
    "ARS": "PES", "USD": "DOL", "EUR": "060", "BRL": "012", "UYU": "011", "CLP": "033",
    "GBP": "021", "AUD": "026", "BOB": "031", "CAD": "018", "CHF": "009", "CNY": "064",
    "COP": "032", "CZK": "024", "DKK": "014", "DOP": "042", "EGP": "046", "GTQ": "055",
    "HKD": "051", "HNL": "063", "HUF": "056", "ILS": "030", "INR": "062", "JMD": "053",
    "JPY": "019", "KWD": "059", "MAD": "045", "MXN": "010", "NIO": "044", "NOK": "015",
    "NZD": "NZD", "PAB": "043", "PEN": "035", "PLN": "061", "PYG": "029", "RON": "040",
    "RSD": "025", "RUB": "RUB", "SAR": "047", "SEK": "016", "SGD": "052", "THB": "057",
    "TWD": "054", "VES": "023", "ZAR": "034",
}
# fmt: on
