from datetime import date
from decimal import Decimal

from adapters.document import Address, Party, Tax
from adapters.france import endpoints, rules, signing, terms
from adapters.france.explanations import EXPLANATIONS
from adapters.money import plain
from adapters.profile import Field, Profile, Sample, Scope, UsualTax
from adapters.vocabulary import Vocabulary

SAMPLE_IBAN = "FR7600000000000000000000097"


def _secret(name: str, label: str, label_es: str) -> Field:
    return Field(name=name, label=label, label_es=label_es, secret=True)


def _switch(name: str, label: str, label_es: str, *, default: bool) -> Field:
    return Field(name=name, label=label, label_es=label_es, type=bool, default=default)


def _mention(subject: str, label: str, label_es: str) -> Field:
    name, text = terms.LEGAL_NOTES[subject]
    return Field(name=name, label=label, label_es=label_es, help=f"Unless set: {text}")


def _vat(percent: str, *categories: str) -> UsualTax:
    rate = Decimal(plain(Decimal(percent) / 100, 2))
    tax = Tax(code=f"TVA{percent}", name=f"TVA {percent.replace('.', ',')} %", rate=rate)
    return UsualTax(tax=tax, product_categories=categories)


_ELECTRONIC_ADDRESS = Field(
    name="electronic_address",
    label="Electronic address",
    label_es="Dirección electrónica",
    help="As in the national directory: the SIREN, alone or with a suffix. Unless set, the SIREN.",
    pattern=r"[0-9]{9}[A-Za-z0-9_.\-]*",
    max_length=125,
)
_SERVICE_CODE = Field(
    name="service_code",
    label="Buyer's service code",
    label_es="Código de servicio del comprador",
    max_length=100,
)

_CONFIG = (
    Field(
        name="siret",
        label="SIRET",
        label_es="SIRET",
        help="The establishment's 14 digits.",
        pattern="[0-9]{14}",
        scope=Scope.LOCATION,
    ),
    Field(
        name="naf_code",
        label="NAF code",
        label_es="Código NAF",
        help="Such as 56.30Z.",
        pattern=r"[0-9]{2}\.?[0-9]{2}[A-Z]",
    ),
    Field(
        name="vat_regime",
        label="VAT regime",
        label_es="Régimen de IVA",
        help="Sets how often sales are reported.",
        choices={
            "monthly": "Réel normal mensuel",
            "quarterly": "Réel normal trimestriel",
            "simplified": "Réel simplifié",
            "franchise": "Franchise en base",
        },
        default="monthly",
    ),
    _switch("vat_on_debits", "Pays VAT on debits", "IVA según devengo", default=False),
    Field(name="iban", label="IBAN", label_es="IBAN", max_length=42),
    Field(
        name="invoice_prefix",
        label="Prefix of invoice numbers",
        label_es="Prefijo de los números de factura",
        help="Up to six capitals, digits or hyphens.",
        pattern="[A-Z0-9][A-Z0-9-]{0,5}",
    ),
    Field(
        name="legal_mentions",
        label="Legal form, capital and register",
        label_es="Forma jurídica, capital y registro",
    ),
    _mention("PMT", "Recovery fee clause", "Cláusula de gastos de cobro"),
    _mention("PMD", "Late payment clause", "Cláusula de demora"),
    _mention("AAB", "Early payment clause", "Cláusula de pronto pago"),
    _ELECTRONIC_ADDRESS,
    _switch("send_invoices", "Transmit invoices", "Transmitir las facturas", default=True),
    _switch("send_reports", "Transmit e-reporting", "Transmitir el e-reporting", default=True),
    Field(
        name="platform",
        label="Approved platform",
        label_es="Plataforma autorizada",
        help="The name that the operator gave it, in lower case. Unless set, the default one.",
        pattern="[a-z0-9_]{1,30}",
    ),
    _secret("platform_client_id", "Platform client id", "Id de cliente de la plataforma"),
    _secret("platform_client_secret", "Platform client secret", "Secreto de la plataforma"),
    Field(
        name="platform_organization_id",
        label="Organization id at the platform",
        label_es="Id de organización en la plataforma",
        help="Only if one login serves several companies. No spaces or accents.",
        pattern="[!-~]+",
    ),
    Field(
        name="public_channel",
        label="Channel for public buyers",
        label_es="Canal para compradores públicos",
        choices={"chorus_pro": "Chorus Pro", "platform": "Plateforme agréée"},
        default="chorus_pro",
    ),
    _secret("piste_client_id", "PISTE client id", "Id de cliente de PISTE"),
    _secret("piste_client_secret", "PISTE client secret", "Secreto de PISTE"),
    _secret("chorus_login", "Chorus Pro technical account", "Cuenta técnica de Chorus Pro"),
    _secret("chorus_password", "Chorus Pro password", "Contraseña de Chorus Pro"),
)

_DOCUMENT = (
    Field(name="operator", label="Cashier", label_es="Cajero", max_length=100),
    _SERVICE_CODE,
    Field(
        name="order_reference",
        label="Order or commitment number",
        label_es="Número de pedido o de compromiso",
        max_length=50,
    ),
    Field(name="contract_reference", label="Contract", label_es="Contrato", max_length=50),
    Field(name="delivery_date", label="Delivery date", label_es="Fecha de entrega", type=date),
    Field(
        name="exemption_reason",
        label="Legal ground of the exemption",
        label_es="Fundamento legal de la exención",
    ),
)

_SAMPLE = Sample(
    issuer=Party(
        legal_name="Café de l'Exemple SARL",
        tax_id="000000018",
        address=Address(
            street="1 rue de l'Exemple", city="Paris", postal_code="75001", country="FR"
        ),
        email="caisse@cafe.example",
        country_config={"naf_code": "56.30Z"},
    ),
    business_client=Party(
        legal_name="Atelier Fictif SAS",
        tax_id="00000002600013",
        address=Address(street="2 avenue Fictive", city="Lyon", postal_code="69002", country="FR"),
        email="factures@atelier.example",
    ),
    standard_rate=Decimal("0.20"),
)

_VOCABULARY = Vocabulary(
    products={
        "name": ("nom", "", "désignation"),
        "unit_price": "prix unitaire, prix HT, prix",
        "tax_category": ("", "", "TVA"),
        "active": "actif",
    },
    clients={
        "legal_name": ("raison sociale", "nom"),
        "tax_id": "SIREN, SIRET",
        "address.street": "adresse",
        "address.city": "ville",
        "address.postal_code": "code postal",
        "address.country": "pays",
        "email": ("", "courriel"),
        "active": "actif",
    },
)

PROFILE = Profile(
    name="france",
    country="FR",
    authority="Direction générale des Finances publiques",
    compliance_system="Journal de caisse et Factur-X",
    fiscal_data_key="france",
    currency="EUR",
    time_zone="Europe/Paris",
    language="fr",
    offline_reason="La caisse n'était pas connectée au serveur",
    vocabulary=_VOCABULARY,
    services=(endpoints.PLATFORM, endpoints.CHORUS_PRO),
    try_seconds=30,
    replaces_documents=True,
    certificate_types={signing.CERTIFICATE_TYPE: "Signs the till journal. May be self-signed."},
    document_types={
        rules.TICKET: "Ticket de caisse",
        rules.INVOICE: "Facture",
        rules.CREDIT_NOTE: "Avoir",
    },
    taxpayer_types={
        "business": "Entreprise",
        "public": "Entité publique",
        "consumer": "Particulier",
    },
    config_fields=_CONFIG,
    client_fields=(_ELECTRONIC_ADDRESS, _SERVICE_CODE),
    document_fields=_DOCUMENT,
    usual_taxes=(
        _vat("20", "standard"),
        _vat("10", "intermediate"),
        _vat("5.5", "reduced"),
        _vat("2.1", "super_reduced"),
    ),
    explanations=EXPLANATIONS,
    samples={"france": _SAMPLE},
)
