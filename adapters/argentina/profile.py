from datetime import date
from decimal import Decimal

from adapters import spanish
from adapters.argentina import codes, dates
from adapters.argentina.client import TRY_SECONDS
from adapters.argentina.explanations import EXPLANATIONS
from adapters.argentina.rules import ROUNDING
from adapters.document import Address, Facts, Party, Tax, TaxKind
from adapters.profile import Field, Profile, Sample, Scope, UsualTax

SANDBOX_CONFIG = {
    "gross_income_id": "901-000000-0",
    "activity_start": "2020-01-02",
    "cbu": "0000000000000000000000",
}
_TRANSFERS = {"SCA": "Sistema de Circulación Abierta", "ADC": "Agente de Depósito Colectivo"}

CONFIG_FIELDS = (
    Field(
        name="point_of_sale",
        label="ARCA point of sale",
        label_es="Punto de venta en ARCA",
        help="Registered for web services and used by no other system. Empty: the till's number.",
        type=int,
        scope=Scope.TILL,
    ),
    Field(
        name="caea_point_of_sale",
        label="CAEA point of sale",
        label_es="Punto de venta CAEA",
        help="Registered for CAEA at this address. Empty: in an outage, sales wait for their CAE.",
        type=int,
        scope=Scope.LOCATION,
    ),
    Field(
        name="class_a",
        label="Class A as authorized by ARCA",
        label_es="Clase A según la habilitación de ARCA",
        choices={
            "ordinary": "Factura A",
            "withholding": "Operación sujeta a retención (51 a 54)",
            "cbu": "Pago en CBU informada",
        },
        default="ordinary",
    ),
    Field(name="gross_income_id", label="Gross-income tax number", label_es="Ingresos Brutos"),
    Field(
        name="activity_start",
        label="Start of activity",
        label_es="Inicio de actividades",
        type=date,
    ),
    Field(
        name="mipyme",
        label="Registered as a small or medium firm",
        label_es="Inscripta como MiPyME",
        type=bool,
        default=False,
    ),
    Field(
        name="cbu",
        label="Bank account for FCE (CBU)",
        label_es="CBU para FCE",
        help="22 digits, as registered with ARCA.",
        pattern="[0-9]{22}",
    ),
    Field(
        name="cbu_alias",
        label="Alias of that account",
        label_es="Alias del CBU",
        help="6 to 20 letters, digits, dots or hyphens.",
        pattern="[A-Za-z0-9.-]{6,20}",
    ),
    Field(
        name="fce_transfer",
        label="How an FCE is transferred",
        label_es="Transmisión de la FCE",
        choices=_TRANSFERS,
        default="SCA",
    ),
    Field(
        name="legends",
        label="Further legends",
        label_es="Otras leyendas",
        help="Printed on every voucher, such as a province's. Put | between two.",
        max_length=1000,
        scope=Scope.LOCATION,
    ),
)

CLIENT_FIELDS = (
    Field(
        name="receives_fce",
        label="Large firm, or one that opted for FCE",
        label_es="Empresa grande o adherida a FCE",
        type=bool,
    ),
)

DOCUMENT_FIELDS = (
    Field(name="service_from", label="Service from", label_es="Servicio desde", type=date),
    Field(name="service_to", label="Service until", label_es="Servicio hasta", type=date),
    Field(
        name="paid_in_currency",
        label="Paid in the voucher's foreign currency",
        label_es="Se cancela en la misma moneda extranjera",
        help="The exchange rate must then be ARCA's own.",
        type=bool,
    ),
    Field(
        name="keep_date",
        label="Never re-date",
        label_es="No cambiar la fecha",
        help="A date that ARCA no longer takes is refused instead of moved.",
        type=bool,
    ),
    Field(
        name="fce_transfer",
        label="How this FCE is transferred",
        label_es="Transmisión de esta FCE",
        choices=_TRANSFERS,
    ),
    Field(
        name="buyer_rejected",
        label="The buyer rejected the FCE",
        label_es="El comprador rechazó la FCE",
        type=bool,
        only_for="note",
    ),
)


def _vat(percent: str, *categories: str) -> UsualTax:
    rate = Decimal(percent) / 100
    name = f"IVA {percent.replace('.', ',')}%"
    tax = Tax(code=f"IVA{percent}", name=name, rate=rate, authority_code=str(codes.VAT_IDS[rate]))
    return UsualTax(tax=tax, product_categories=categories)


_VAT_PERCEPTION = Tax(
    code="PERC-IVA",
    name="Percepción de IVA",
    rate=Decimal("0.03"),
    kind=TaxKind.PERCEPTION,
    authority_code="6",
)


def _made_up(name: str, cuit: str, street: str, config: Facts) -> Party:
    return Party(
        legal_name=name,
        tax_id=cuit,
        tax_id_type="cuit",
        person_type="legal",
        taxpayer_type=codes.REGISTERED,
        address=Address(
            street=street, city="Buenos Aires", postal_code="C1000", region="CABA", country="AR"
        ),
        country_config=config,
    )


def _sample(name: str, cuit: str, config: Facts) -> Sample:
    return Sample(
        issuer=_made_up(name, cuit, "Calle de Ejemplo 123", config),
        business_client=_made_up("Cliente de Ejemplo S.A.", "30000000007", "Avenida Modelo 45", {}),
        standard_rate=Decimal("0.21"),
    )


PROFILE = Profile(
    name="argentina",
    country="AR",
    authority="ARCA",
    compliance_system="WSFEv1",
    fiscal_data_key="argentina",
    currency=codes.PESOS,
    time_zone=dates.ZONE.key,
    language="es",
    offline_reason=spanish.OFFLINE_REASON,
    vocabulary=spanish.vocabulary(tax_ids="CUIT, CUIT/CUIL", personal_ids="DNI, CUIL"),
    services=(codes.SERVICE,),
    rounding=ROUNDING,
    try_seconds=TRY_SECONDS,
    # A voucher whose fate is unknown holds up its whole series.
    quick_retries=(1, 5, 15),
    retry_ceiling=3600,
    certificate_types={codes.CERTIFICATE: "ARCA certificate, linked to the wsfe service"},
    document_types={str(code): each.name for code, each in codes.VOUCHER_TYPES.items()},
    taxpayer_types={name: each.label for name, each in codes.VAT_CONDITIONS.items()},
    config_fields=CONFIG_FIELDS,
    client_fields=CLIENT_FIELDS,
    document_fields=DOCUMENT_FIELDS,
    usual_taxes=(
        _vat("21", "standard"),
        _vat("10.5", "reduced"),
        _vat("27", "increased"),
        _vat("0", "zero"),
        _vat("5"),
        _vat("2.5"),
        UsualTax(tax=_VAT_PERCEPTION),
    ),
    explanations=EXPLANATIONS,
    samples={
        "argentina": _sample("Almacén de Ejemplo S.R.L.", "30111111118", {}),
        "argentina_caea": _sample(
            "Supermercado de Ejemplo S.A.", "30222222229", {"caea_point_of_sale": 9001}
        ),
    },
)
