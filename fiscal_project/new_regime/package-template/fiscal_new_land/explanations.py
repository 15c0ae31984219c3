"""The authority's error codes in plain words, in English and Spanish."""

from adapters.errors import Explanation, Explanations

EXPLANATIONS: Explanations = {
    "FORMAT": {
        "en": Explanation("The document is not in the right form.", ("Report this as a fault.",)),
        "es": Explanation("El documento no tiene el formato debido.", ("Notifique el fallo.",)),
    },
    "SIGNATURE": {
        "en": Explanation(
            "The signature is not that of a registered certificate.",
            ("Upload the registered certificate.", "Correct the document."),
        ),
        "es": Explanation(
            "La firma no es de un certificado registrado.",
            ("Suba el certificado registrado.", "Corrija el documento."),
        ),
    },
    "SUMS": {
        "en": Explanation("The amounts do not add up.", ("Report this as a fault.",)),
        "es": Explanation("Los importes no cuadran.", ("Notifique el fallo.",)),
    },
    "ORIGINAL": {
        "en": Explanation("The original is not registered.", ("Correct the original first.",)),
        "es": Explanation("El original no está registrado.", ("Corrija antes el original.",)),
    },
    "DUPLICATE": {
        "en": Explanation("This number is registered already.", ("Check who else has used it.",)),
        "es": Explanation("Este número ya está registrado.", ("Compruebe quién lo ha usado.",)),
    },
    "SUSPENDED": {
        "en": Explanation(
            "The establishment is suspended.", ("Ask the tax office.", "Correct the document.")
        ),
        "es": Explanation(
            "El establecimiento está suspendido.", ("Pregunte el motivo.", "Corrija el documento.")
        ),
    },
}
