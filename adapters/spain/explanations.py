"""The remedies that both schemes' codes lead to, as English and Spanish pairs."""

from collections.abc import Iterable

from adapters.errors import Explanation, Explanations

Text = tuple[str, str]

CORRECT = (
    "Mend the data, then use Correct on the document.",
    "Corrija los datos y use Corregir en el documento.",
)
BUYER = (
    "Check the buyer's name, tax id and address, then use Correct on the document.",
    "Revise el nombre, el NIF y la dirección del cliente y use Corregir en el documento.",
)
REISSUE = (
    "Void the invoice and issue it again, or issue a corrective invoice.",
    "Anule la factura y expídala de nuevo, o expida una rectificativa.",
)
CERTIFICATE = (
    "Upload a valid certificate of the taxpayer or of someone empowered to act for it.",
    "Suba un certificado válido del obligado o de alguien apoderado para actuar por él.",
)
COMPANY = (
    "Make the company's name and NIF match the tax census.",
    "Haga que el nombre y el NIF de la empresa coincidan con los del censo.",
)
OPERATOR = (
    "Tell the server's operator, who must check its settings. Then use Correct on the document.",
    "Avise al operador del servidor, que debe revisar su configuración. Después use Corregir.",
)
NUMBER_TAKEN = (
    "If the database was restored, start a new installation. If other software uses this "
    "series, set a series prefix. Then void this invoice and issue it again.",
    "Si se restauró la base de datos, inicie una nueva instalación. Si otro programa usa esta "
    "serie, ponga un prefijo de serie. Después anule esta factura y expídala de nuevo.",
)
CHAIN = (
    "Run the chain check. If it finds a fault, start a new installation.",
    "Ejecute la comprobación de la cadena. Si halla un fallo, inicie una nueva instalación.",
)
NOTHING = ("Nothing needs doing.", "No hay que hacer nada.")
WAIT = ("It is sent again automatically.", "Se reenvía automáticamente.")


def table(rows: Iterable[tuple[str, str, str, Text]]) -> Explanations:
    """Each row has codes apart by spaces, their meaning in English and Spanish, and a remedy."""
    return {
        code: {"en": Explanation(english, (step[0],)), "es": Explanation(spanish, (step[1],))}
        for codes, english, spanish, step in rows
        for code in codes.split()
    }
