"""What an Italian company, client and document can be given beyond the common fields."""

from datetime import date
from decimal import Decimal

from adapters.italy import codes
from adapters.profile import Field, Scope

_TAX_CODE = Field(
    name="tax_code",
    label="Codice fiscale",
    label_es="Codice fiscale",
    help="Give it where it differs from the partita IVA, as for a sole trader.",
    pattern=r"[A-Za-z0-9]{11,16}",
)
_PERSONAL_NAME = (
    Field(name="first_name", label="First name", label_es="Nombre", max_length=60),
    Field(name="last_name", label="Last name", label_es="Apellido", max_length=60),
)
_RT_SERIAL = Field(
    name="rt_serial",
    label="Serial number of the registratore telematico",
    label_es="Matrícula del registratore telematico",
    max_length=20,
    scope=Scope.TILL,
)

CONFIG = (
    _TAX_CODE,
    *_PERSONAL_NAME,
    Field(
        name="channel",
        label="Channel",
        label_es="Canal",
        choices={codes.SDICOOP: "SdICoop (accredited)", codes.BY_HAND: "By hand (PEC or portal)"},
        default=codes.SDICOOP,
    ),
    Field(
        name="transmitter_id",
        label="Transmitter's codice fiscale",
        label_es="Codice fiscale del transmisor",
        help="Give it where an intermediary owns the channel.",
        pattern=r"[A-Za-z0-9]{11,16}",
    ),
    Field(
        name="sign_all",
        label="Sign invoices to private buyers too",
        label_es="Firmar también las facturas a privados",
        type=bool,
        default=False,
    ),
    Field(
        name="series",
        label="Series",
        label_es="Serie",
        help="Up to 4 capital letters or digits, put before the year in each number.",
        pattern=r"[A-Z0-9]{1,4}",
    ),
    Field(
        name="zero_rate_nature",
        label="Natura of lines at 0 % that give none",
        label_es="Natura de las líneas al 0 % que no la indican",
        choices=codes.NATURES,
    ),
    Field(
        name="withholding_reason",
        label="Causale of withholdings",
        label_es="Causale de las retenciones",
        help="The code of the Certificazione Unica. A, for professional fees, if left out.",
        pattern=r"[A-EGHIL-Y]|[LMOV]1|M2|ZO",
    ),
    Field(
        name="iban",
        label="IBAN",
        label_es="IBAN",
        help="Give two letters, two digits and the account.",
        pattern=r"[A-Za-z]{2}[0-9]{2}( ?[A-Za-z0-9]){11,30}",
    ),
    Field(
        name="rea_office",
        label="Province of the business register",
        label_es="Provincia del registro mercantil",
        help="Give two letters, such as MI.",
        pattern=r"[A-Za-z]{2}",
    ),
    Field(name="rea_number", label="REA number", label_es="Número REA", pattern=r"[!-~]{1,20}"),
    Field(
        name="share_capital",
        label="Paid-up share capital",
        label_es="Capital social desembolsado",
        type=Decimal,
        pattern=r"[0-9]{1,11}(\.[0-9]{1,2})?",
    ),
    Field(
        name="shareholders",
        label="Shareholders",
        label_es="Socios",
        choices={"SU": "Socio unico", "SM": "Più soci"},
    ),
    Field(name="in_liquidation", label="In liquidation", label_es="En liquidación", type=bool),
    _RT_SERIAL,
)

CLIENT = (
    _TAX_CODE,
    *_PERSONAL_NAME,
    Field(
        name="recipient_code",
        label="Codice destinatario",
        label_es="Código de destinatario",
        help="Give 7 letters or digits for a private channel, or 6 for a public office.",
        pattern=r"[A-Za-z0-9]{6,7}",
    ),
    Field(
        name="pec",
        label="PEC address",
        label_es="Dirección PEC",
        help="Give a certified mail address. It is used where there is no recipient code.",
        pattern=r"[A-Za-z0-9_+-]+(\.[A-Za-z0-9_+-]+)*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+",
    ),
    Field(
        name="split_payment",
        label="Split payment",
        label_es="Pago dividido",
        help="If left out, it applies to public bodies only.",
        type=bool,
    ),
)

DOCUMENT = (
    Field(
        name="receipt_number",
        label="Number of the documento commerciale",
        label_es="Número del documento commerciale",
        help="Give it as the registratore telematico printed it, such as 0123-0045.",
        pattern=r"[!-~][ -~]{0,29}",
    ),
    Field(name="receipt_date", label="Its date", label_es="Su fecha", type=date),
    _RT_SERIAL,
    Field(name="order_number", label="Order", label_es="Pedido", pattern=r"[ -~]{1,20}"),
    Field(name="cig", label="Tender code (CIG)", label_es="Código CIG", pattern=r"[!-~]{1,15}"),
    Field(name="cup", label="Project code (CUP)", label_es="Código CUP", pattern=r"[!-~]{1,15}"),
    Field(
        name="stamp_duty",
        label="Stamp duty",
        label_es="Impuesto de timbre",
        help="If left out, it is declared when the amounts without VAT exceed 77.47 EUR.",
        type=bool,
    ),
    Field(name="vat_deferred", label="VAT due on payment", label_es="IVA de caja", type=bool),
    Field(
        name="legal_reference",
        label="Legal ground for charging no VAT",
        label_es="Norma por la que no se cobra IVA",
        max_length=100,
    ),
    Field(
        name="number_suffix",
        label="Suffix for the number of a corrected invoice",
        label_es="Sufijo del número de una factura corregida",
        help="Give one capital letter, such as R.",
        pattern=r"[A-Z]",
        only_for="correction",
    ),
)
