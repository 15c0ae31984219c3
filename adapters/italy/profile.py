"""What the Italian regime declares about itself."""

from decimal import Decimal

from adapters.document import Address, Party, Tax
from adapters.italy import codes, fields
from adapters.italy.explanations import EXPLANATIONS
from adapters.profile import Profile, Sample, UsualTax
from adapters.vocabulary import Vocabulary


def _vat(percent: int, *product_categories: str) -> UsualTax:
    tax = Tax(code=f"IVA{percent}", name=f"IVA {percent}%", rate=Decimal(percent) / 100)
    return UsualTax(tax=tax, product_categories=product_categories)


SAMPLE = Sample(
    issuer=Party(
        legal_name="Caffè di Esempio S.r.l.",
        tax_id="01234560157",
        address=Address(
            street="Via di Prova 1", city="Milano", postal_code="20121", region="MI", country="IT"
        ),
    ),
    business_client=Party(
        legal_name="Cliente di Esempio S.p.A.",
        tax_id="07654320584",
        address=Address(
            street="Piazza di Prova 2", city="Roma", postal_code="00184", region="RM", country="IT"
        ),
        country_config={"recipient_code": "ESEMPIO"},
    ),
    standard_rate=Decimal("0.22"),
    sale_fields={
        "customer": {
            "legal_name": "Consumatore di Esempio",
            "tax_id": "SMPCSM80A01F205S",
            "address": {
                "street": "Corso di Prova 3",
                "city": "Milano",
                "postal_code": "20122",
                "country": "IT",
            },
        }
    },
)

_VOCABULARY = Vocabulary(
    products={
        "sku": "codice",
        "name": ("nome", "", "descrizione"),
        "unit_price": "prezzo unitario, prezzo",
        "unit": "unità",
        "stock_quantity": "giacenza",
        "active": "attivo",
    },
    clients={
        "legal_name": ("ragione sociale", "nome", "cliente"),
        "tax_id": "partita IVA, P.IVA",
        "address.street": "indirizzo",
        "address.city": "comune, città",
        "address.postal_code": "CAP",
        "address.country": "paese",
        "active": "attivo",
    },
)

PROFILE = Profile(
    name="italy",
    country="IT",
    authority="Agenzia delle Entrate",
    compliance_system="FatturaPA (SdI)",
    fiscal_data_key="italy",
    currency="EUR",
    time_zone="Europe/Rome",
    language="it",
    offline_reason="Il punto cassa non era connesso al server",
    vocabulary=_VOCABULARY,
    services=(codes.SERVICE,),
    replaces_documents=True,
    certificate_types={
        codes.SIGNING: "Qualified signature or seal, needed for public bodies",
        codes.CHANNEL: "TLS client certificate of the accredited SdICoop channel",
    },
    document_types=codes.TITLES,
    taxpayer_types=codes.TAX_REGIMES,
    config_fields=fields.CONFIG,
    client_fields=fields.CLIENT,
    document_fields=fields.DOCUMENT,
    usual_taxes=(_vat(22, "standard"), _vat(10, "reduced"), _vat(5), _vat(4, "super_reduced")),
    explanations=EXPLANATIONS,
    samples={"italy": SAMPLE},
)
