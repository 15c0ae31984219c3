"""The AEAT codes that a user of this software can meet."""

from adapters.spain import explanations as remedy

EXPLANATIONS = remedy.table(
    [
        ("1100", "A field has a wrong value.", "Un campo tiene un valor erróneo.", remedy.CORRECT),
        (
            "1109 1110",
            "A NIF in the record, perhaps the software producer's, is not in AEAT's census.",
            "Un NIF del registro, quizá el del productor del software, no figura en el censo.",
            remedy.OPERATOR,
        ),
        (
            "1101 1102 1103 1111 1121 1122 1123 1126 1131 1193 1222 1239 4109",
            "AEAT cannot identify the buyer in its census or in VIES.",
            "La AEAT no identifica al cliente en su censo ni en VIES.",
            remedy.BUYER,
        ),
        (
            "1112 1125 1146 1152 1173",
            "AEAT does not accept the date of issue or of the operation.",
            "La AEAT no admite la fecha de expedición o la de la operación.",
            remedy.REISSUE,
        ),
        (
            "1124 1127 1142 1143 1150 1162 1163 1164 2005 2006",
            "A rate or an amount fails AEAT's checks.",
            "Un tipo o un importe no supera las comprobaciones de la AEAT.",
            remedy.REISSUE,
        ),
        (
            "1176 1177 1179 1220 1244",
            "The software's own details in the record are wrong.",
            "Los datos del propio software en el registro son erróneos.",
            remedy.OPERATOR,
        ),
        (
            "1199 1203 1245 1246 1286 1289",
            "The VAT regime does not go with the way a line is taxed.",
            "El régimen de IVA no es compatible con la tributación de una línea.",
            remedy.CORRECT,
        ),
        (
            "2000 2002 2003 2007 2008",
            "Registered, but AEAT doubts its hash or its place in the chain.",
            "Registrado, pero la AEAT duda de su huella o de su lugar en la cadena.",
            remedy.CHAIN,
        ),
        (
            "2001",
            "Registered, but the buyer is not in AEAT's census.",
            "Registrado, pero el cliente no figura en el censo de la AEAT.",
            remedy.BUYER,
        ),
        (
            "2004",
            "Registered. Its time is over four minutes from AEAT's clock.",
            "Registrado. Su hora difiere más de cuatro minutos del reloj de la AEAT.",
            remedy.NOTHING,
        ),
        (
            "3000",
            "AEAT holds another record with this number and date.",
            "La AEAT tiene otro registro con este número y esta fecha.",
            remedy.NUMBER_TAKEN,
        ),
        ("3001", "It is annulled already.", "Ya está anulado.", remedy.NOTHING),
        (
            "3002",
            "AEAT never stored the record that this one amends or annuls.",
            "La AEAT no llegó a guardar el registro que este subsana o anula.",
            ("Use Correct, with no changes.", "Use Corregir, sin cambios."),
        ),
        (
            "4102 4103 4106 4113 4119 4136 4137",
            "The record does not fit AEAT's schema.",
            "El registro no cumple el esquema de la AEAT.",
            remedy.OPERATOR,
        ),
        (
            "4104 4107 4115 4116",
            "AEAT does not know the taxpayer by this name and NIF.",
            "La AEAT no identifica al obligado con este nombre y este NIF.",
            remedy.COMPANY,
        ),
        (
            "3003 4105 4112 4117 4123 4124 4140",
            "The certificate's holder may not act for this taxpayer.",
            "El titular del certificado no puede actuar por este obligado.",
            remedy.CERTIFICATE,
        ),
        (
            "3500 3501 4108 4110 4111 4128 4134",
            "AEAT had a technical fault.",
            "La AEAT tuvo un error técnico.",
            remedy.WAIT,
        ),
        (
            "4141",
            "AEAT has suspended this sender's access.",
            "La AEAT ha suspendido el acceso de este remitente.",
            ("Write to verifactu@correo.aeat.es.", "Escriba a verifactu@correo.aeat.es."),
        ),
    ]
)
