"""The Ministry's message codes in plain words, with what to do, in English and Spanish."""

from adapters.errors import Explanation, Explanations

Words = tuple[str, str]

_CORRECT = (
    "Correct the field named in Hacienda's message and resend within 24 hours.",
    "Corrija el campo que indica el mensaje de Hacienda y reenvíe antes de 24 horas.",
)
_REGISTER = (
    "Compare the NIT, NRC and activity with the taxpayer's card, then correct and resend.",
    "Compare el NIT, el NRC y la actividad con la tarjeta del contribuyente, corrija y reenvíe.",
)
_AS_CONSUMER = (
    "If the buyer is not an IVA taxpayer, void the sale and issue a factura.",
    "Si el comprador no es contribuyente de IVA, anule la venta y emita una factura.",
)
_RESEND = (
    "Resend the document: Fiscal reports it in a new contingency event.",
    "Reenvíe el documento: Fiscal lo informa en un nuevo evento de contingencia.",
)
_ORIGINAL = (
    "Look up the related document with its QR code, and check its state and amounts.",
    "Consulte el documento relacionado con su código QR y revise su estado y sus montos.",
)
_CLOCK = (
    "Check the clocks of the till and the server.",
    "Revise los relojes de la caja y del servidor.",
)
_ASK = (
    "Ask Hacienda's electronic invoicing office, quoting its message.",
    "Consulte a la oficina de facturación electrónica de Hacienda y cite su mensaje.",
)
_OPERATOR = (
    "Send Hacienda's message to whoever runs this server.",
    "Envíe el mensaje de Hacienda a quien administra este servidor.",
)
_PASSWORD = (
    "Set the API password in Hacienda's portal and save it as the company's api_password.",
    "Defina la contraseña de la API en el portal de Hacienda y guárdela como api_password.",
)
_CERTIFICATE = (
    "Upload the certificate that Hacienda issued for this NIT and environment, then resend.",
    "Suba el certificado que Hacienda emitió para este NIT y este ambiente, y reenvíe.",
)
_FIRMADOR = (
    "Check key_password, and that the firmador holds this NIT's certificate file.",
    "Revise key_password y que el firmador tenga el archivo del certificado de este NIT.",
)
_WAIT = ("Nothing: Fiscal tries again by itself.", "Nada: Fiscal reintenta por sí solo.")
_NEW_CODE = (
    "If the message names codigoGeneracion, just resend: the document gets a new code.",
    "Si el mensaje indica codigoGeneracion, solo reenvíe: el documento recibe un código nuevo.",
)
_NUMBER = (
    "If another system issued this year, set the location's numbered_until. Void and sell again.",
    "Si otro sistema emitió este año, defina numbered_until en el local. Anule y emita de nuevo.",
)

# Codes, meaning in English, meaning in Spanish, steps.
_TABLE: list[tuple[str, str, str, tuple[Words, ...]]] = [
    ("003 006 007 021 024 026", "A field has a value that Hacienda does not take.",
     "Un campo tiene un valor que Hacienda no admite.", (_CORRECT,)),
    ("004 019 025", "Another document already has this number or code.",
     "Otro documento ya tiene este número o código.", (_NUMBER, _NEW_CODE)),
    ("005 023 097 113 114", "A required field is empty.",
     "Falta un campo obligatorio.", (_CORRECT,)),
    ("008", "A detail does not match Hacienda's register of this taxpayer.",
     "Un dato no coincide con el registro del contribuyente en Hacienda.", (_REGISTER,)),
    ("009 029 030", "Hacienda does not know this NIT.",
     "Hacienda no conoce este NIT.", (_REGISTER,)),
    ("010 011", "This taxpayer is inactive or not registered for IVA.",
     "El contribuyente está inactivo o no está inscrito en IVA.", (_REGISTER, _AS_CONSUMER)),
    ("012 013", "No contingency event covers this document.",
     "Ningún evento de contingencia cubre este documento.", (_RESEND,)),
    ("014 033 112", "The document referred to is unknown to Hacienda or has no seal.",
     "El documento relacionado no existe en Hacienda o no tiene sello.", (_ORIGINAL,)),
    ("015", "The document referred to has been invalidated.",
     "El documento relacionado está invalidado.", (_ORIGINAL,)),
    ("016", "The amount is more than is left of the original document.",
     "El monto supera lo que queda del documento original.", (_ORIGINAL,)),
    ("017 032 034 116", "The date or time is not one that Hacienda takes.",
     "La fecha o la hora no es admisible para Hacienda.", (_CLOCK, _CORRECT)),
    ("018", "The legal time limit has passed.", "El plazo legal ha vencido.", (_ASK,)),
    ("020", "Hacienda's arithmetic gives another amount.",
     "El cálculo de Hacienda da otro monto.", (_OPERATOR,)),
    ("022", "Hacienda's signature checker is down.",
     "El validador de firmas de Hacienda no está disponible.", (_WAIT,)),
    ("027", "A detail differs from the document referred to.",
     "Un dato difiere del documento relacionado.", (_ORIGINAL, _CORRECT)),
    ("028", "A note or return still refers to this document; void that first.",
     "Una nota o un retorno aún se refiere a este documento; anúlelo primero.", (_ORIGINAL,)),
    ("031 095", "The company is not authorised to issue this type of document.",
     "La empresa no está autorizada para emitir este tipo de documento.", (_ASK,)),
    ("094 096 098 115", "The document does not have the structure that Hacienda demands.",
     "El documento no tiene la estructura que exige Hacienda.", (_CORRECT, _OPERATOR)),
    ("099 101 109", "Hacienda reports an error without a cause.",
     "Hacienda informa un error sin indicar la causa.", (_ASK,)),
    ("100 102 106 107 108", "Hacienda refuses the company's login.",
     "Hacienda rechaza las credenciales de la empresa.", (_PASSWORD,)),
    ("103", "The API password has expired.", "La contraseña de la API ha vencido.", (_PASSWORD,)),
    ("802", "Hacienda cannot verify the signature.",
     "Hacienda no puede verificar la firma.", (_CERTIFICATE,)),
    ("803 804 809 810 811 812", "The firmador could not sign the document.",
     "El firmador no pudo firmar el documento.", (_FIRMADOR,)),
]  # fmt: skip

EXPLANATIONS: Explanations = {
    code: {
        "en": Explanation(english, tuple(step[0] for step in steps)),
        "es": Explanation(spanish, tuple(step[1] for step in steps)),
    }
    for codes, english, spanish, steps in _TABLE
    for code in codes.split()
}
