"""What ARCA's codes mean and what to do, in English and Spanish."""

from adapters.errors import Explanation, Explanations

Both = tuple[str, str]

_WAIT: Both = (
    "Wait: Fiscal asks ARCA about the voucher and tries again by itself.",
    "Espere: Fiscal consulta el comprobante en ARCA y reintenta por sí solo.",
)
_CERTIFICATE: Both = (
    "Upload a current ARCA certificate made for this environment.",
    "Cargue un certificado vigente de ARCA emitido para este ambiente.",
)
_LINK: Both = (
    "In ARCA's portal, link the certificate to electronic invoicing (wsfe) for this CUIT.",
    "En el portal de ARCA, asocie el certificado a Facturación Electrónica (wsfe) para esta CUIT.",
)
_BUYER: Both = (
    "Check the buyer's tax id and VAT condition, then send the voucher again.",
    "Revise el documento y la condición frente al IVA del receptor y reenvíe el comprobante.",
)
_TAXES: Both = (
    "Check the taxes of each line, then send the voucher again.",
    "Revise los impuestos de cada línea y reenvíe el comprobante.",
)
_POINT: Both = (
    "Register the point of sale in ARCA's portal, or correct its number in Fiscal.",
    "Dé de alta el punto de venta en el portal de ARCA o corrija su número en Fiscal.",
)
_NOTHING: Both = ("Nothing: the voucher is authorized.", "Nada: el comprobante está autorizado.")

_CODES: dict[str, tuple[Both, Both]] = {
    "500 501 502 wsaa.unavailable wsaa.internalError wsn.unavailable": (
        ("ARCA has an internal failure.", "ARCA tiene una falla interna."),
        _WAIT,
    ),
    "600 601 coe.notAuthorized": (
        (
            "The certificate may not invoice for this CUIT.",
            "El certificado no está autorizado a facturar por esta CUIT.",
        ),
        _LINK,
    ),
    "cms.cert.expired cms.cert.invalid cms.cert.untrusted cms.sign.invalid": (
        ("ARCA does not accept the certificate.", "ARCA no acepta el certificado."),
        _CERTIFICATE,
    ),
    "coe.alreadyAuthenticated": (
        (
            "This certificate was given a ticket a moment ago, and ARCA gives no second one yet.",
            "Este certificado recibió un ticket hace poco y ARCA aún no entrega otro.",
        ),
        (
            "Wait ten minutes. If it goes on, give Fiscal a certificate of its own.",
            "Espere diez minutos. Si persiste, use un certificado exclusivo para Fiscal.",
        ),
    ),
    "xml.generationTime.invalid xml.expirationTime.expired xml.expirationTime.invalid": (
        ("This server's clock differs from ARCA's.", "El reloj del servidor difiere del de ARCA."),
        ("Have the operator set the clock.", "Pida al operador que ajuste el reloj."),
    ),
    "10000": (
        (
            "The issuer is not enabled for this class of voucher.",
            "El emisor no está habilitado para esta clase de comprobante.",
        ),
        (
            "Compare the company's VAT condition and class A setting with its ARCA registration.",
            "Compare la condición frente al IVA y la clase A de la empresa con su alta en ARCA.",
        ),
    ),
    "701 1204 1444 10005 10096 10104 11002 15003 15016": (
        (
            "The point of sale is not registered for this kind of authorization.",
            "El punto de venta no está habilitado para este tipo de autorización.",
        ),
        _POINT,
    ),
    "10016 10152": (
        (
            "The date is too far from today or before the series' last, or the number is taken.",
            "La fecha está fuera de rango o es anterior a la última, o el número ya se usó.",
        ),
        (
            "Date the voucher today, and let no other system use this point of sale.",
            "Emita con fecha de hoy y no use este punto de venta desde otro sistema.",
        ),
    ),
    "10013 10015 10069 10247 10248 10284 1417": (
        (
            "The buyer's tax id is missing, unknown, inactive or unfit for this voucher.",
            "El documento del receptor falta, no existe, está inactivo o no corresponde.",
        ),
        _BUYER,
    ),
    "10242 10243 10246 823 826": (
        (
            "The buyer's VAT condition does not fit the voucher's class.",
            "La condición frente al IVA del receptor no corresponde a la clase del comprobante.",
        ),
        _BUYER,
    ),
    "10018 10023 10029 10048 10051 10061 10070": (
        (
            "The voucher's amounts do not add up for ARCA.",
            "Los importes del comprobante no cierran para ARCA.",
        ),
        _TAXES,
    ),
    "10038 10119 10240": (
        ("ARCA does not accept the exchange rate.", "ARCA no acepta el tipo de cambio."),
        (
            "Use ARCA's rate of the business day before the voucher's date.",
            "Use la cotización de ARCA del día hábil anterior a la fecha del comprobante.",
        ),
    ),
    "10188 10192": (
        (
            "For these parties and this amount the invoice must be an FCE MiPyME.",
            "Por las partes y el importe corresponde una FCE MiPyME.",
        ),
        (
            "Mark the company as mipyme and the client as receives_fce.",
            "Marque la empresa como MiPyME y el cliente como receptor de FCE.",
        ),
    ),
    "10161 10176 10177 10180": (
        ("This buyer cannot receive an FCE.", "Este receptor no puede recibir una FCE."),
        ("Issue an ordinary invoice.", "Emita una factura común."),
    ),
    "10165 10168 10174": (
        (
            "ARCA does not hold this bank account for the issuer.",
            "ARCA no tiene registrado este CBU para el emisor.",
        ),
        ("Correct the company's CBU.", "Corrija el CBU de la empresa."),
    ),
    "10154 10184": (
        (
            "An FCE is credited in full only if its buyer rejected it, and the note must say so.",
            "Una FCE se acredita por completo solo si el comprador la rechazó, y debe indicarse.",
        ),
        (
            "Look the FCE up in ARCA's register and set buyer_rejected to match.",
            "Consulte la FCE en el registro de ARCA e indique si fue rechazada.",
        ),
    ),
    "703 704": (
        (
            "This CAEA voucher is not the next of its series at ARCA.",
            "Este comprobante CAEA no es el próximo de su serie en ARCA.",
        ),
        (
            "Correct any rejected voucher before it, and do not share the point of sale.",
            "Corrija los comprobantes anteriores rechazados y no comparta el punto de venta.",
        ),
    ),
    "1414": (
        (
            "CAEA vouchers are reported from the fortnight's second day.",
            "Los comprobantes CAEA se informan desde el segundo día de la quincena.",
        ),
        _WAIT,
    ),
    "10017 10063 10238": (
        (
            "ARCA does not list the buyer as an active taxpayer.",
            "ARCA no registra al receptor como contribuyente activo.",
        ),
        ("Check the client's data.", "Revise los datos del cliente."),
    ),
    "10217": (
        (
            "The buyer is a monotributista, so its VAT credit is restricted.",
            "El receptor es monotributista: su crédito fiscal está restringido.",
        ),
        _NOTHING,
    ),
    "10234": (
        (
            "The issuer has not filed the form that enables class A.",
            "El emisor no presentó el formulario de habilitación de la clase A.",
        ),
        (
            "Annul the voucher with a credit note and file the form.",
            "Anule el comprobante con una nota de crédito y presente el formulario.",
        ),
    ),
}

EXPLANATIONS: Explanations = {
    code: {
        language: Explanation(meaning[index], (step[index],))
        for index, language in enumerate(("en", "es"))
    }
    for group, (meaning, step) in _CODES.items()
    for code in group.split()
}
