"""What El Salvador declares about itself, with two made-up taxpayers."""

from dataclasses import replace

from adapters import spanish
from adapters.document import Address, Party
from adapters.el_salvador import codes, fields
from adapters.el_salvador.certificates import CERTIFICATE_TYPE
from adapters.el_salvador.endpoints import TRY_SECONDS
from adapters.el_salvador.explanations import EXPLANATIONS
from adapters.el_salvador.taxes import IVA, TOURISM
from adapters.profile import Profile, Sample, UsualTax

MADE_UP_CONFIG = {
    "nrc": "1234567",
    "activity_code": "56101",
    "activity_description": "Restaurantes",
    "responsible_name": "Responsable de Ejemplo",
    "responsible_id": "012345678",
}

_CAFE = Sample(
    issuer=Party(
        legal_name="Café de Ejemplo, S.A. de C.V.",
        trade_name="Café de Ejemplo",
        tax_id="06140101901015",
        address=Address(
            street="Calle de Ejemplo 1", city="San Salvador", region="San Salvador", country="SV"
        ),
        email="cafe@example.com",
        phone="22000000",
        country_config=MADE_UP_CONFIG,
    ),
    business_client=Party(
        legal_name="Distribuidora de Ejemplo, S.A. de C.V.",
        tax_id="06141503851029",
        tax_id_type="nit",
        person_type="legal",
        address=Address(
            street="Avenida de Ejemplo 2", city="Santa Tecla", region="La Libertad", country="SV"
        ),
        email="distribuidora@example.com",
        country_config={
            "nrc": "7654321",
            "activity_code": "46900",
            "activity_description": "Venta al por mayor de otros productos",
        },
    ),
    standard_rate=IVA.rate,
)
_BAKERY = replace(
    _CAFE.issuer,
    legal_name="Panadería de Ejemplo, S.A. de C.V.",
    trade_name="Panadería de Ejemplo",
    tax_id="06142007951036",
    email="panaderia@example.com",
    country_config={**MADE_UP_CONFIG, "nrc": "2345678", "signer": codes.FIRMADOR},
)

PROFILE = Profile(
    name="el_salvador",
    country="SV",
    authority="Ministerio de Hacienda",
    compliance_system="DTE",
    fiscal_data_key="el_salvador",
    currency="USD",
    time_zone=codes.ZONE.key,
    language="es",
    offline_reason=spanish.OFFLINE_REASON,
    vocabulary=spanish.vocabulary(tax_ids="NIT, NIT/DUI", personal_ids="DUI"),
    services=(codes.HACIENDA, codes.FIRMADOR),
    try_seconds=TRY_SECONDS,
    quick_retries=(2, 5),
    # Normativa 13.2.1.
    retry_ceiling=15 * 60,
    offline_after=3600,
    certificate_types={CERTIFICATE_TYPE: "Hacienda's signing certificate, the <NIT>.crt file"},
    document_types={str(code): title for code, title in codes.TITLES.items()},
    purchase_types=(codes.DocumentType.EXCLUDED_SUBJECT.value,),
    taxpayer_types={
        "large": "Large taxpayer",
        "medium": "Medium taxpayer",
        "other": "Other taxpayer",
        "withholding_agent": "Named by Hacienda to retain IVA",
    },
    config_fields=fields.CONFIG_FIELDS,
    client_fields=fields.CLIENT_FIELDS,
    document_fields=fields.DOCUMENT_FIELDS,
    usual_taxes=(
        UsualTax(tax=IVA, product_categories=("standard", "lodging")),
        UsualTax(tax=TOURISM, product_categories=("lodging",)),
    ),
    explanations=EXPLANATIONS,
    samples={"el_salvador": _CAFE, "el_salvador_firmador": replace(_CAFE, issuer=_BAKERY)},
)
