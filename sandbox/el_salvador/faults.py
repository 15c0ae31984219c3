"""The Ministry's reasons for refusing a document, in its own words."""

from collections.abc import Sequence
from decimal import Decimal

MESSAGES = {
    "003": "VALOR NO VALIDO",
    "004": "YA EXISTE UN REGISTRO CON ESE VALOR",
    "005": "DEBE PROPORCIONAR UN VALOR",
    "007": "VALOR NO ES PERMITIDO",
    "008": "NO CORRESPONDE A CONTRIBUYENTE",
    "009": "NIT CONTRIBUYENTE NO EXISTE",
    "012": "NO EXISTE EVENTO DE CONTINGENCIA",
    "013": "NO ESTA ENTRE PERIODO REPORTADO EN EVENTO DE CONTINGENCIA",
    "014": "NO EXISTE UN REGISTRO CON ESTE DATO",
    "015": "DOCUMENTO SE ENCUENTRA INVALIDADO",
    "016": "MONTO ES MAYOR AL DOCUMENTO RELACIONADO",
    "017": "FECHA NO ES CORRECTA",
    "018": "FECHA FUERA DE PLAZO PERMITIDO",
    "019": "ERROR EN CORRELATIVO",
    "020": "CALCULO INCORRECTO",
    "024": "VALOR EN CAMPO NO APLICA",
    "025": "VALORES REPETIDOS",
    "027": "DATO NO COINCIDE CON DTE",
    "028": "DTE ESTA RELACIONADO CON OTRO DTE",
    "032": "DIFIERE DE LA FECHA DE ENVIO",
    "034": "EXCEDE HOLGURA DE 30 MINUTOS",
    "094": "PARAMETROS NO SON VALIDOS",
    "096": "DOCUMENTO NO CUMPLE ESQUEMA JSON",
    "112": "CODIGO DE GENERACION REEMPLAZO, NO EXISTES",
    "802": "No valido",
}
CLASSES = {"004": "11", "020": "16", "096": "98", "802": "20"}
"""`clasificaMsg`, where a recorded reply shows it."""
TOLERANCE = Decimal("0.01")


class Fault(Exception):  # noqa: N818
    def __init__(self, code: str, field: str = "", observations: Sequence[str] = ()) -> None:
        super().__init__(f"[{field}] {MESSAGES[code]}" if field else MESSAGES[code])
        self.code = code
        self.observations = list(observations)


def require(condition: object, code: str, field: str = "") -> None:
    if not condition:
        raise Fault(code, field)


def about(stated: Decimal | int, computed: Decimal | int, field: str) -> None:
    require(abs(Decimal(stated) - computed) <= TOLERANCE, "020", field)
