"""What `country_config` and `country_data` may hold in El Salvador."""

from dataclasses import replace
from decimal import Decimal

from adapters.el_salvador import codes
from adapters.el_salvador.identifiers import ESTABLISHMENT, GENERATION_CODE, POINT_OF_SALE
from adapters.el_salvador.rules import BUYER_ID_THRESHOLD
from adapters.profile import Field, Scope

_REGISTRATION = (
    Field(
        name="nrc",
        label="NRC",
        label_es="NRC",
        help="The IVA registration number: 2 to 8 digits.",
        pattern=r"0*[1-9][0-9]{0,6}-?[0-9]",
    ),
    Field(
        name="activity_code",
        label="Activity code",
        label_es="Código de actividad",
        help="Five or six digits, as registered with Hacienda (CAT-019).",
        pattern=r"[0-9]{5,6}",
    ),
    Field(
        name="activity_description",
        label="Activity",
        label_es="Actividad económica",
        help="5 to 150 characters.",
        pattern=r".{5,150}",
    ),
)
_PLACE = tuple(
    Field(name=name, label=name.capitalize(), label_es=label_es, help=hint, max_length=60)
    for name, label_es, hint in (
        ("department", "Departamento", "Code or name. Empty: the address's region."),
        ("municipality", "Municipio", "Its code. Empty: it follows from the district."),
        ("district", "Distrito", "Code or name. Empty: the address's city."),
    )
)


def _person(role: str, label: str, label_es: str) -> tuple[Field, ...]:
    return (
        Field(name=f"{role}_name", label=label, label_es=label_es, max_length=100),
        Field(
            name=f"{role}_id_type",
            label=f"{label}: kind of identity document",
            label_es=f"{label_es}: tipo de documento",
            help="Empty: dui.",
            choices={name: name.replace("_", " ") for name in codes.IDENTITY_TYPES},
        ),
        Field(
            name=f"{role}_id",
            label=f"{label}: identity number",
            label_es=f"{label_es}: número de documento",
            max_length=20,
        ),
    )


def _switch(name: str, label: str, label_es: str) -> Field:
    hint = "Empty: decided from the parties and the amount."
    return Field(name=name, label=label, label_es=label_es, help=hint, type=bool)


CLIENT_FIELDS = (*_REGISTRATION, *_PLACE)

CONFIG_FIELDS = (
    *_REGISTRATION,
    *_person("responsible", "Person responsible for events", "Responsable de los eventos"),
    Field(name="api_password", label="API password", label_es="Contraseña de la API", secret=True),
    Field(
        name="signer",
        label="Who signs",
        label_es="Quién firma",
        choices={"internal": "Fiscal, with the uploaded certificate", "firmador": "The firmador"},
        default="internal",
    ),
    Field(
        name="key_password",
        label="Private key password",
        label_es="Contraseña de la llave privada",
        help="Needed by the firmador only.",
        secret=True,
    ),
    Field(
        name="numbering",
        label="Control numbers are counted per",
        label_es="El número de control se cuenta por",
        help="Counting per type or per till needs a ruling from Hacienda. Change it on 1 January.",
        choices={
            "establishment": "Establishment",
            "company": "Company",
            "type": "Establishment and document type",
            "till": "Till and document type",
        },
        default="establishment",
    ),
    Field(
        name="buyer_id_threshold",
        label="A factura names its buyer from",
        label_es="La factura identifica al comprador desde",
        type=Decimal,
        default=BUYER_ID_THRESHOLD,
    ),
    Field(
        name="contact_phone",
        label="Phone for locations that have none",
        label_es="Teléfono para locales sin teléfono",
        help="8 to 30 characters.",
        pattern=r".{8,30}",
    ),
    Field(
        name="contact_email",
        label="E-mail for locations that have none",
        label_es="Correo para locales sin correo",
        help="An e-mail address.",
        pattern=r"\S+@\S+\.\S+",
        max_length=100,
    ),
    *(replace(each, scope=Scope.LOCATION) for each in _PLACE),
    Field(
        name="establishment_code",
        label="Establishment code",
        label_es="Código de establecimiento",
        help="As Hacienda assigned it: M, S, B or P and three digits.",
        pattern=ESTABLISHMENT,
        default="M001",
        scope=Scope.LOCATION,
    ),
    Field(
        name="numbered_until",
        label="Another system numbered until",
        label_es="Otro sistema numeró hasta",
        help="The year and its last control number, such as 2026/1234. Fiscal goes on from there.",
        pattern=r"20[0-9]{2}/[0-9]{1,14}",
        scope=Scope.LOCATION,
    ),
    Field(
        name="point_of_sale_code",
        label="Point of sale code",
        label_es="Código de punto de venta",
        help="As Hacienda assigned it: P and three digits. Empty: the till's number.",
        pattern=POINT_OF_SALE,
        scope=Scope.TILL,
    ),
)

_REQUESTER = _person("requester", "Who asks for the invalidation", "Solicitante de la invalidación")

DOCUMENT_FIELDS = (
    _switch("retention", "Retain 1 % of IVA", "Retener 1 % de IVA"),
    _switch("perception", "Perceive 1 % of IVA", "Percibir 1 % de IVA"),
    _switch("income_withholding", "Withhold 10 % of income tax", "Retener 10 % de renta"),
    Field(
        name="payment_code", label="Paid by", label_es="Forma de pago", choices=codes.PAYMENT_CODES
    ),
    Field(
        name="incoterms",
        label="Incoterms",
        label_es="Incoterms",
        choices={term: term for term in codes.INCOTERMS},
    ),
    Field(
        name="customs_office",
        label="Customs office",
        label_es="Recinto fiscal",
        help="Two digits (CAT-027).",
        pattern=r"[0-9]{2}",
    ),
    Field(
        name="customs_regime_type",
        label="Kind of customs regime",
        label_es="Tipo de régimen",
        help="Empty: EX-1.",
        choices={"EX-1": "Definitive", "EX-2": "Temporary", "EX-3": "Re-export", "TA-1": "Transit"},
    ),
    Field(
        name="customs_regime",
        label="Customs regime",
        label_es="Régimen de exportación",
        help="As in CAT-028. Empty: 1000.000.",
        pattern=r"[0-9]{4}\.[0-9]{3}",
    ),
    Field(
        name="invalidation_type",
        label="Ground for invalidation",
        label_es="Tipo de invalidación",
        help="Empty: 2.",
        choices={"1": "Wrong data", "2": "The deal is rescinded", "3": "Other"},
        only_for="void",
    ),
    Field(
        name="replacement_code",
        label="Generation code of the replacement",
        label_es="Código de generación del reemplazo",
        help="A version 4 UUID.",
        pattern=f"(?i){GENERATION_CODE}",
        only_for="void",
    ),
    *(replace(each, only_for="void") for each in _REQUESTER),
)
