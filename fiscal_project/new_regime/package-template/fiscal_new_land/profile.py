"""What the regime declares about itself. Forms, validation and the demo are made from this."""

from decimal import Decimal

from adapters.document import Address, Kind, Party, Tax
from adapters.profile import Field, Profile, Sample, UsualTax
from adapters.vocabulary import Vocabulary
from fiscal_new_land.endpoints import SERVICE
from fiscal_new_land.explanations import EXPLANATIONS

COUNTRY = "XZ"
"""ISO 3166 leaves this code to its users. Put the real one here."""
CERTIFICATE = "signing"
TYPES = {Kind.SALE: "INV", Kind.CREDIT_NOTE: "CRN", Kind.DEBIT_NOTE: "DBN"}
TITLES = {"INV": "Invoice", "CRN": "Credit note", "DBN": "Debit note"}

_STANDARD_RATE = Decimal("0.20")
_ADDRESS = Address(street="1 Sample Street", city="Sampleton", postal_code="1000", country=COUNTRY)
_SAMPLE = Sample(
    issuer=Party(
        legal_name="Sample Coffee Ltd",
        tax_id="100000001",
        address=_ADDRESS,
        # Chooses this regime where its country has several.
        country_config={"system": "new_land"},
    ),
    business_client=Party(legal_name="Sample Client Ltd", tax_id="200000002", address=_ADDRESS),
    standard_rate=_STANDARD_RATE,
)

PROFILE = Profile(
    name="new_land",
    country=COUNTRY,
    authority="New Land Tax Office",
    compliance_system="New Land e-invoicing",
    fiscal_data_key="new_land",
    currency="EUR",
    time_zone="UTC",
    language="en",
    services=(SERVICE,),
    offline_reason="The till had no connection to the server",
    certificate_types={CERTIFICATE: "Signs the documents"},
    document_types=TITLES,
    config_fields=(
        Field(
            name="establishment",
            label="Establishment code",
            label_es="Código de establecimiento",
            help="Given by the tax office, such as E001.",
            pattern="E[0-9]{3,}",
            required=True,
        ),
    ),
    usual_taxes=(
        UsualTax(
            tax=Tax(code="VAT", name="VAT", rate=_STANDARD_RATE), product_categories=("standard",)
        ),
    ),
    vocabulary=Vocabulary(clients={"tax_id": "taxpayer number"}),
    explanations=EXPLANATIONS,
    samples={"new_land": _SAMPLE},
)
