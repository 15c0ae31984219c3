"""The codes of Araba and Gipuzkoa (digits) and of Bizkaia (`N3_`, `B4_`)."""

from adapters.spain import explanations as remedy

EXPLANATIONS = remedy.table(
    [
        (
            "001 007 009 013 014 015 016 N3_0000001 N3_0000007 N3_0000008 N3_0000016",
            "The certificate is not valid for this taxpayer, or has expired.",
            "El certificado no es válido para este obligado o ha caducado.",
            remedy.CERTIFICATE,
        ),
        (
            "002 003 004 011 017",
            "Data in the file is missing or wrong.",
            "Faltan datos en el fichero o son erróneos.",
            remedy.CORRECT,
        ),
        (
            "005 B4_2000003",
            "The authority holds another invoice with this series and number.",
            "La hacienda foral tiene otra factura con esta serie y este número.",
            remedy.NUMBER_TAKEN,
        ),
        (
            "006 B4_1000004",
            "The authority's service had a technical fault.",
            "El servicio de la hacienda foral tuvo un error técnico.",
            remedy.WAIT,
        ),
        (
            "008 B4_2000070",
            "The signature fails, often because the province has changed its signature policy.",
            "La firma no es válida, a menudo porque ha cambiado la política de firma.",
            remedy.OPERATOR,
        ),
        (
            "010 B4_2000060 B4_2000061 B4_2000062",
            "The authority doubts the link to the previous invoice.",
            "La hacienda foral duda del encadenamiento con la factura anterior.",
            remedy.CHAIN,
        ),
        (
            "012 B4_2000063 B4_2000064 B4_2000065 B4_2000066",
            "The software's licence, name or developer is not as registered.",
            "La licencia, el nombre o el desarrollador del software no son los registrados.",
            remedy.OPERATOR,
        ),
        (
            "018 B4_2000004",
            "The authority does not hold the invoice that this refers to.",
            "La hacienda foral no tiene la factura a la que se refiere.",
            ("Use Correct, with no changes.", "Use Corregir, sin cambios."),
        ),
        ("019 B4_2000006", "It is annulled already.", "Ya está anulada.", remedy.NOTHING),
        (
            "1158 5031 5032 5033",
            "The buyer's details are incomplete.",
            "Los datos del cliente están incompletos.",
            remedy.BUYER,
        ),
        (
            "5016 5018 B4_2000023 B4_2000031 B4_2000033 B4_2000035",
            "A rate or an amount fails the authority's checks.",
            "Un tipo o un importe no supera las comprobaciones de la hacienda foral.",
            remedy.REISSUE,
        ),
        (
            "B4_2000001 B4_2000007 B4_2000011 B4_2000013 B4_2000017 B4_2000018 B4_2000022",
            "Bizkaia does not accept the file's dates or its buyer.",
            "Bizkaia no admite las fechas del fichero o su destinatario.",
            remedy.REISSUE,
        ),
        (
            "N3_0000002 B4_1000022 B4_1000030",
            "Bizkaia does not know the taxpayer by this name and NIF.",
            "Bizkaia no identifica al obligado con este nombre y este NIF.",
            remedy.COMPANY,
        ),
        (
            "B4_1000006",
            "The LROE model is not the one for this kind of taxpayer.",
            "El modelo del LROE no es el de este tipo de obligado.",
            ("Set the company's LROE model.", "Indique el modelo del LROE de la empresa."),
        ),
    ]
)
