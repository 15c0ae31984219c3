from decimal import Decimal

from adapters import spanish
from adapters.document import Address, Party
from adapters.profile import Field, Profile, Sample, Scope, UsualTax
from adapters.spain import fields, taxes, transport
from adapters.verifactu.endpoints import SERVICE
from adapters.verifactu.explanations import EXPLANATIONS

_OWN_FIELDS = (
    Field(name="province", label="Province", label_es="Provincia", scope=Scope.LOCATION),
    Field(
        name="indirect_tax",
        label="Indirect tax",
        label_es="Impuesto indirecto",
        help="By default, that of the postal code: IGIC in Canarias, IPSI in Ceuta and Melilla.",
        choices={name: name for name in taxes.TAX_CODES},
        scope=Scope.LOCATION,
    ),
    Field(
        name="representative_name",
        label="Representative's name",
        label_es="Nombre del representante",
        help="The adviser who sends the records with a certificate of their own.",
        max_length=120,
    ),
    Field(
        name="representative_tax_id",
        label="Representative's NIF",
        label_es="NIF del representante",
        help="Nine capitals and digits.",
        pattern="[0-9A-Z][0-9]{7}[0-9A-Z]",
    ),
    Field(
        name="several_taxpayers",
        label="The account has several taxpayers",
        label_es="La cuenta tiene varios obligados tributarios",
        help="Set when a second VERI*FACTU company is added to the account.",
        type=bool,
    ),
)

_SAMPLE = Sample(
    issuer=Party(
        legal_name="Café de Ejemplo SL",
        tax_id="B00000026",
        address=Address(
            street="Calle del Ejemplo 1", city="Madrid", postal_code="28001", country="ES"
        ),
        country_config={"system": "verifactu"},
    ),
    business_client=fields.SAMPLE_CLIENT,
    standard_rate=Decimal("0.21"),
)

PROFILE = Profile(
    name="verifactu",
    country="ES",
    authority="Agencia Estatal de Administración Tributaria",
    compliance_system="VERI*FACTU",
    fiscal_data_key="spain",
    currency="EUR",
    time_zone="Europe/Madrid",
    language="es",
    offline_reason=spanish.OFFLINE_REASON,
    vocabulary=spanish.vocabulary(tax_ids="NIF, CIF, NIF/CIF, CIF/NIF", personal_ids="DNI"),
    services=(SERVICE,),
    try_seconds=transport.TRY_SECONDS,
    # Orden HAC/1177/2024 art. 16.4: at least once an hour.
    retry_ceiling=3600,
    replaces_documents=True,
    amends_accepted=True,
    certificate_types={transport.CERTIFICATE: "Qualified certificate of a person or a seal"},
    document_types=fields.DOCUMENT_TYPES,
    config_fields=(*fields.config_fields("verifactu"), *_OWN_FIELDS),
    client_fields=fields.CLIENT_FIELDS,
    document_fields=fields.DOCUMENT_FIELDS,
    usual_taxes=(*taxes.USUAL_TAXES, *(UsualTax(tax=each.tax) for each in taxes.USUAL_IGIC)),
    explanations=EXPLANATIONS,
    samples={"verifactu": _SAMPLE},
)
