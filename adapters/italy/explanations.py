"""The SdI's codes in English and Spanish, grouped by what the user has to do."""

from adapters.errors import Explanation, Explanations

Words = tuple[str, str]

_RESEND = (
    "Correct the document within 5 days. It is sent again with the same number and date.",
    "Corrija el documento en un plazo de 5 días. Se reenvía con el mismo número y fecha.",
)
_BUYER = (
    "Confirm the buyer's details with the buyer.",
    "Confirme los datos del comprador con él.",
)
_SELLER = (
    "Check the company's partita IVA, codice fiscale and transmitter id.",
    "Revise la partita IVA, el codice fiscale y el identificador de transmisor de la empresa.",
)
_CERTIFICATE = (
    "Upload a valid qualified certificate of type 'signing'.",
    "Cargue un certificado cualificado válido de tipo 'signing'.",
)
_DETAIL = (
    "Read the SdI's own message, which names the field.",
    "Lea el mensaje del SdI, que indica el campo.",
)
_SUFFIX = (
    "If another program used this number, correct it with country_data.number_suffix and give "
    "the company a series of its own.",
    "Si otro programa usó este número, corríjalo con country_data.number_suffix y asigne a la "
    "empresa una serie propia.",
)
_NEW_NAME = (
    "A correction with no changes takes a new file name.",
    "Una corrección sin cambios toma un nombre de archivo nuevo.",
)
_ACCREDITATION = (
    "Check the channel's accreditation and its 'channel' certificate.",
    "Revise la acreditación del canal y su certificado 'channel'.",
)
_WAIT = ("Nothing: it is sent again by itself.", "Nada: se reenvía solo.")
_CREDIT = (
    "Issue a credit note, then a new invoice that meets the objection.",
    "Emita una nota de crédito y luego una factura nueva que atienda la objeción.",
)
_COPY = (
    "The invoice is issued. Tell the buyer and hand over a copy.",
    "La factura está emitida. Avise al comprador y entréguele una copia.",
)

_MEANINGS: dict[tuple[Words, ...], dict[str, Words]] = {
    (_SELLER, _RESEND): {
        "00001": ("The file name is malformed.", "El nombre del archivo no es válido."),
        "00300": ("The transmitter id is unknown.", "El transmisor no está registrado."),
        "00301": ("The seller's VAT number is unknown.", "El IVA del vendedor no está registrado."),
        "00320": ("The seller's two ids do not match.", "Los dos códigos del vendedor no casan."),
    },
    (_NEW_NAME, _RESEND): {
        "00002": ("The file name was used before.", "El nombre del archivo ya se había usado."),
    },
    (_CERTIFICATE, _RESEND): {
        "00100": ("The signing certificate has expired.", "El certificado de firma ha caducado."),
        "00101": ("The signing certificate is revoked.", "El certificado de firma está revocado."),
        "00102": ("The signature is not valid.", "La firma no es válida."),
        "00103": ("The signature has no time.", "La firma no tiene fecha."),
        "00104": ("The certificate's issuer is not trusted.", "El emisor no es de confianza."),
        "00107": ("The signing certificate is invalid.", "El certificado de firma no es válido."),
    },
    (_BUYER, _RESEND): {
        "00305": ("The buyer's VAT number is unknown.", "El IVA del comprador no está registrado."),
        "00306": ("The buyer's tax code is unknown.", "El codice fiscale del comprador no existe."),
        "00311": ("The recipient code is unknown.", "El código de destinatario no existe."),
        "00312": ("The recipient code is inactive.", "El código de destinatario está inactivo."),
        "00313": ("XXXXXXX is for buyers abroad.", "XXXXXXX es para compradores extranjeros."),
        "00324": ("The buyer's two ids do not match.", "Los dos códigos del comprador no casan."),
        "00330": ("The PEC address is the SdI's own.", "La dirección PEC es la del propio SdI."),
        "00417": ("The buyer has no tax id.", "El comprador no tiene identificación fiscal."),
        "00427": ("The recipient code has the wrong length.", "El código tiene otra longitud."),
        "00471": ("The buyer is the seller.", "El comprador es el propio vendedor."),
    },
    (_SUFFIX, _RESEND): {
        "00404": ("This number was used this year.", "Este número ya se usó este año."),
    },
    (_DETAIL, _RESEND): {
        "00003": ("The file is too large.", "El archivo es demasiado grande."),
        "00105": ("It was signed after it arrived.", "La firma es posterior a la recepción."),
        "00200": ("The file breaks the schema.", "El archivo no cumple el esquema."),
        "00201": ("The file has over 50 format errors.", "Hay más de 50 errores de formato."),
        "00400": ("A line without VAT has no Natura.", "Una línea sin IVA no tiene Natura."),
        "00401": ("A line with VAT has a Natura.", "Una línea con IVA tiene Natura."),
        "00403": ("It is dated after its arrival.", "La fecha es posterior a la recepción."),
        "00418": ("It is older than the linked invoice.", "Es anterior a la factura vinculada."),
        "00420": ("Reverse charge with split payment.", "Inversión del sujeto con pago dividido."),
        "00421": ("The VAT is not base times rate.", "El IVA no es la base por el tipo."),
        "00422": ("A base is not the sum of its lines.", "Una base no es la suma de sus líneas."),
        "00423": ("A line total is wrong.", "El total de una línea es incorrecto."),
        "00424": ("A VAT rate is below 1 %.", "Un tipo de IVA es inferior al 1 %."),
        "00445": ("The Natura needs its sub-code.", "La Natura necesita su subcódigo."),
        "00460": ("Too large for a simplified invoice.", "Supera el límite de la simplificada."),
    },
    (_WAIT,): {"EI02": ("The SdI is not available.", "El SdI no está disponible.")},
    (_ACCREDITATION,): {"EI03": ("The channel is not enabled.", "El canal no está habilitado.")},
    (_CREDIT,): {"EC02": ("The public body refused it.", "El organismo público la rechazó.")},
    (_COPY,): {
        "MC": ("The SdI could not deliver it.", "El SdI no pudo entregarla."),
        "AT": ("The SdI has given up delivering it.", "El SdI desistió de entregarla."),
    },
}

EXPLANATIONS: Explanations = {
    code: {
        language: Explanation(meaning[index], tuple(step[index] for step in steps))
        for index, language in enumerate(("en", "es"))
    }
    for steps, meanings in _MEANINGS.items()
    for code, meaning in meanings.items()
}
