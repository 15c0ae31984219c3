"""The reasons that platforms, buyers and Chorus Pro give, in English and Spanish."""

from adapters.errors import Explanation, Explanations

_CORRECT = (
    "Mend what the message names, then correct the document to send it again.",
    "Subsane lo que indica el mensaje y corrija el documento para reenviarlo.",
)
_RESEND = (
    "Correct the document with no changes to send it again. If it recurs, tell the operator.",
    "Corrija el documento sin cambios para reenviarlo. Si se repite, avise al operador.",
)
_ADDRESS = (
    "Ask the buyer for its SIRET and electronic address, update the client, and issue again.",
    "Pida al comprador su SIRET y su dirección electrónica, actualice el cliente y emita de nuevo.",
)
_PREFIX = (
    "If another program uses the same numbers, set invoice_prefix, void this and issue again.",
    "Si otro programa usa los mismos números, defina invoice_prefix, anule y emita de nuevo.",
)
_VOID = (
    "Void the invoice and issue a new one. The credit note is not transmitted.",
    "Anule la factura y emita otra. La nota de crédito no se transmite.",
)
_TALK = (
    "Read the buyer's comment and settle the matter with them.",
    "Lea el comentario del comprador y resuélvalo con él.",
)
_PORTAL = (
    "Open the invoice on the Chorus Pro portal and supply what is asked.",
    "Abra la factura en el portal de Chorus Pro y aporte lo solicitado.",
)

_REASONS = {
    "InvalidSchema": ("The file breaks its schema.", "El archivo incumple su esquema.", _RESEND),
    "EmptyFlow": ("The file arrived empty.", "El archivo llegó vacío.", _RESEND),
    "ChecksumMismatch": ("The file arrived damaged.", "El archivo llegó dañado.", _RESEND),
    "FlowTypeError": ("The file is not Factur-X.", "El archivo no es Factur-X.", _RESEND),
    "OtherTechnicalError": ("The platform failed.", "La plataforma falló.", _RESEND),
    "AlreadyExistingFlow": ("It has this file already.", "Ya tiene este archivo.", _PREFIX),
    "REJ_SEMAN": ("A business rule is broken.", "Se incumple una regla de negocio.", _CORRECT),
    "REJ_COH": ("The data are inconsistent.", "Los datos son incoherentes.", _CORRECT),
    "REJ_UNI": ("The number is already used.", "El número ya está usado.", _PREFIX),
    "REJ_ADR": ("The buyer cannot be reached.", "No se encuentra al comprador.", _ADDRESS),
    "REJ_CONT_B2G": (
        "The public buyer wants a service code or a commitment number.",
        "El comprador público exige un código de servicio o un número de compromiso.",
        _CORRECT,
    ),
    "DEST_INC": ("The buyer is unknown.", "El comprador es desconocido.", _ADDRESS),
    "DEST_ERR": ("It went to the wrong buyer.", "Llegó a otro comprador.", _VOID),
    "ADR_ERR": ("The electronic address is wrong.", "La dirección es errónea.", _ADDRESS),
    "DOUBLON": ("The buyer has it already.", "El comprador ya la tiene.", _VOID),
    "TX_TVA_ERR": ("A VAT rate is contested.", "Se impugna un tipo de IVA.", _VOID),
    "MONTANTTOTAL_ERR": ("The total is contested.", "Se impugna el total.", _VOID),
    "CMD_ERR": ("The order number is wrong.", "El número de pedido es erróneo.", _VOID),
    "NON_CONFORME": ("A legal mention is missing.", "Falta una mención legal.", _VOID),
    "206": ("The buyer approved part of it.", "El comprador aprobó una parte.", _TALK),
    "207": ("The buyer disputes it.", "El comprador la impugna.", _TALK),
    "208": ("The buyer suspended it.", "El comprador la suspendió.", _TALK),
    "210": ("The buyer refused it.", "El comprador la rechazó.", _VOID),
    "213": ("A platform rejected it.", "Una plataforma la rechazó.", _VOID),
    "IN_REJETE": ("Chorus Pro rejected the file.", "Chorus Pro rechazó el archivo.", _CORRECT),
    "REJETEE": ("The public buyer rejected it.", "El comprador público la rechazó.", _VOID),
    "A_RECYCLER": ("It went to the wrong service.", "Llegó a otro servicio.", _PORTAL),
    "SUSPENDUE": ("A supporting document is missing.", "Falta un justificante.", _PORTAL),
}

EXPLANATIONS: Explanations = {
    code: {"en": Explanation(english, (step[0],)), "es": Explanation(spanish, (step[1],))}
    for code, (english, spanish, step) in _REASONS.items()
}
