from decimal import Decimal

from adapters import spanish
from adapters.document import Address, Party
from adapters.profile import Field, Profile, Sample
from adapters.spain import fields, taxes, transport
from adapters.ticketbai.endpoints import PROVINCES
from adapters.ticketbai.explanations import EXPLANATIONS

_PERSON = "Bizkaia, for a person: as in the census."
_OWN_FIELDS = (
    Field(
        name="province",
        label="Province",
        label_es="Territorio histórico",
        help="That of the tax domicile, wherever the shop is.",
        choices={name: name.title() for name in PROVINCES},
        required=True,
    ),
    Field(
        name="lroe_model",
        label="LROE model",
        label_es="Modelo del LROE",
        help="Bizkaia. By default 140 for persons and NIFs that start with E, H or J, else 240.",
        choices={"140": "140", "240": "240"},
    ),
    Field(
        name="activity_code",
        label="Activity code (epígrafe)",
        label_es="Epígrafe de la actividad",
        help="Bizkaia, model 140: up to 7 digits.",
        pattern="[0-9]{1,7}",
    ),
    Field(name="given_name", label="Given name", label_es="Nombre", help=_PERSON, max_length=38),
    Field(
        name="first_surname",
        label="First surname",
        label_es="Primer apellido",
        help=_PERSON,
        max_length=40,
    ),
    Field(
        name="second_surname",
        label="Second surname",
        label_es="Segundo apellido",
        help=_PERSON,
        max_length=40,
    ),
)


def _sample(province: str, name: str, tax_id: str, city: str, postal_code: str) -> Sample:
    address = Address(street="Adibide kalea 1", city=city, postal_code=postal_code, country="ES")
    config = {"system": "ticketbai", "province": province}
    return Sample(
        issuer=Party(legal_name=name, tax_id=tax_id, address=address, country_config=config),
        business_client=fields.SAMPLE_CLIENT,
        standard_rate=Decimal("0.21"),
    )


PROFILE = Profile(
    name="ticketbai",
    country="ES",
    authority="Haciendas Forales de Araba, Bizkaia y Gipuzkoa",
    compliance_system="TicketBAI",
    fiscal_data_key="spain",
    currency="EUR",
    time_zone="Europe/Madrid",
    language="es",
    offline_reason=spanish.OFFLINE_REASON,
    vocabulary=spanish.vocabulary(tax_ids="NIF, CIF, NIF/CIF, CIF/NIF", personal_ids="DNI"),
    services=tuple(each.service for each in PROVINCES.values()),
    max_lines=1000,
    try_seconds=transport.TRY_SECONDS,
    retry_ceiling=3600,
    replaces_documents=True,
    amends_accepted=True,
    certificate_types={
        transport.CERTIFICATE: "Certificate of the person, a representative or the entity's seal"
    },
    document_types=fields.DOCUMENT_TYPES,
    config_fields=(*fields.config_fields("ticketbai"), *_OWN_FIELDS),
    client_fields=fields.CLIENT_FIELDS,
    document_fields=fields.DOCUMENT_FIELDS,
    usual_taxes=taxes.USUAL_TAXES,
    explanations=EXPLANATIONS,
    samples={
        "araba": _sample("araba", "Taberna de Ejemplo SL", "B00000042", "Vitoria-Gasteiz", "01001"),
        "gipuzkoa": _sample("gipuzkoa", "Sidrería de Ejemplo SL", "B00000059", "Donostia", "20001"),
        "bizkaia": _sample("bizkaia", "Panadería de Ejemplo SL", "B00000067", "Bilbao", "48001"),
    },
)
