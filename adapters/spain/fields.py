"""The document types and the settings that both schemes have."""

from datetime import date
from decimal import Decimal

from adapters.document import Address, Party
from adapters.profile import Field, Scope

ANNULMENT = "AN"
SIMPLIFIED = ("F2", "R5")
CORRECTIONS = {
    "R1": "Return, discount, changed price or error in law (VAT law art. 80.1, 80.2, 80.6)",
    "R2": "The buyer's insolvency (art. 80.3)",
    "R3": "Bad debt (art. 80.4)",
    "R4": "Any other cause",
    "R5": "Correction of a simplified invoice",
}
DOCUMENT_TYPES = {
    "F1": "Factura",
    "F2": "Factura simplificada",
    "F3": "Factura en sustitución de simplificada",
    **dict.fromkeys(("R1", "R2", "R3", "R4"), "Factura rectificativa"),
    "R5": "Factura rectificativa simplificada",
    ANNULMENT: "Anulación",
}
HIGHEST_SIMPLIFIED = Decimal(3000)


def config_fields(system: str) -> tuple[Field, ...]:
    chosen = Field(
        name="system", label="System", label_es="Sistema", choices={system: system}, default=system
    )
    return (chosen, *_CONFIG_FIELDS)


_CONFIG_FIELDS = (
    Field(
        name="vat_regime",
        label="VAT regime",
        label_es="Régimen de IVA",
        choices={
            "general": "General",
            "cash_basis": "Criterio de caja",
            "equivalence_surcharge": "Recargo de equivalencia (minorista)",
            "simplified": "Simplificado",
        },
        default="general",
    ),
    Field(
        name="simplified_limit",
        label="Highest simplified invoice",
        label_es="Importe máximo de una factura simplificada",
        help="3000 for retail, catering and the other trades of RD 1619/2012 art. 4.2, else 400.",
        choices={"400": "400 EUR", "3000": "3000 EUR"},
        default="3000",
        scope=Scope.LOCATION,
    ),
    Field(
        name="series_prefix",
        label="Series prefix",
        label_es="Prefijo de las series",
        help="Up to 3 capitals or digits, to keep clear of the taxpayer's other software.",
        pattern="[A-Z0-9]{1,3}",
    ),
    Field(
        name="till_series",
        label="The till's own series",
        label_es="Serie propia de la caja",
        help="Up to 3 capitals or digits. Without it the till shares the company's series.",
        pattern="[A-Z0-9]{1,3}",
        scope=Scope.TILL,
    ),
)

CLIENT_FIELDS = (
    Field(
        name="equivalence_surcharge",
        label="Pays the equivalence surcharge",
        label_es="En recargo de equivalencia",
        help="A retailer under that regime: goods sold to it bear the surcharge of their rate.",
        type=bool,
    ),
)

DOCUMENT_FIELDS = (
    Field(
        name="operation_date",
        label="Date of the operation",
        label_es="Fecha de la operación",
        help="When it is before the date of issue.",
        type=date,
    ),
    Field(
        name="description",
        label="Description of the operation",
        label_es="Descripción de la operación",
        help="By default, made from the lines.",
    ),
    Field(
        name="correction_code",
        label="Cause of the correction",
        label_es="Causa de la rectificación",
        choices=CORRECTIONS,
        only_for="note",
    ),
)

SAMPLE_CLIENT = Party(
    legal_name="Cliente de Ejemplo SA",
    tax_id="A00000075",
    address=Address(
        street="Avenida de la Muestra 2", city="Valencia", postal_code="46001", country="ES"
    ),
)
