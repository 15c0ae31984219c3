"""What can be wrong with a file, and the code that each authority has for it."""

from enum import Enum


class Finding(Enum):
    """The code of Araba and Gipuzkoa, that of Bizkaia, and a text. No code: not checked there."""

    SCHEMA = "002", "B4_2000001", "El fichero no cumple el esquema."
    NO_LINES = "003", "", "El fichero no incluye líneas de detalle."
    BAD_DATE = "004", "B4_2000005", "La fecha no es válida."
    FUTURE_DATE = "011", "B4_2000007", "La fecha es superior a la actual."
    OTHER_TAXPAYER = "", "B4_2000002", "El NIF emisor no es el del obligado tributario."
    OTHER_YEAR = "", "B4_2000017", "La fecha de expedición no corresponde al ejercicio."
    OTHER_OPERATION_YEAR = "", "B4_2000022", "La fecha de operación no corresponde al ejercicio."
    BAD_NIF = "011", "B4_2000011", "El NIF tiene un formato erróneo."
    NO_BUYER = "1158", "B4_2000018", "Una factura completa necesita destinatario."
    NO_POSTAL_CODE = "5031", "", "Falta el código postal del destinatario."
    NO_ADDRESS = "5032", "", "Falta la dirección del destinatario."
    FOREIGN_BREAKDOWN = "5033", "B4_2000027", "Corresponde un desglose por tipo de operación."
    NO_SERIES = "011", "B4_2000016", "Una rectificativa necesita serie."
    NO_ORIGINAL = "011", "B4_2000045", "Faltan las facturas rectificadas o sustituidas."
    NOT_A_REPLACEMENT = "011", "B4_2000019", "La base rectificada solo cabe con el tipo S."
    HIGH_WITHHOLDING = "", "B4_2000023", "La retención supera el 28 por 100 del total."
    MIXED_KEYS = "011", "B4_2000026", "Las claves indicadas no son compatibles."
    NO_SELLER_KEY = "011", "B4_2000044", "Esta marca necesita la clave 51 o la 52."
    RATE = "011", "B4_2000031", "Tipo impositivo no admitido."
    REVERSE_CHARGE = "011", "B4_2000032", "Con S2, el tipo impositivo tiene que ser 0."
    TAX = "011", "B4_2000033", "La cuota no corresponde a la base y el tipo."
    SUMS = "5016", "", "El desglose o las líneas no suman el total."
    LINE_RATE = "5018", "", "Una línea implica un tipo de IVA desconocido."
    SENDER = "007", "", "El certificado remitente no es válido para el emisor."
    SIGNATURE = "008", "B4_2000070", "La firma no cumple la política de firma TicketBAI."
    SIGNER = "009", "B4_2000070", "El certificado firmante no es válido para el emisor."
    LICENCE = "012", "B4_2000063", "La licencia no está registrada con estos datos."
    NO_LINK = "010", "B4_2000060", "Falta el encadenamiento con la factura anterior."
    UNKNOWN_LINK = "010", "", "Posible error de encadenamiento."
    FORK = "010", "B4_2000061", "Otra factura tiene la misma factura anterior."
    DUPLICATE = "005", "B4_2000003", "Registro duplicado."
    UNKNOWN = "018", "B4_2000004", "La factura no existe en el sistema."
    ANNULLED = "019", "B4_2000006", "La factura ya está anulada."
    CHANGED = "004", "", "Zuzendu no puede cambiar la firma ni el importe total."
    REFUSED = "004", "B4_2000063", "Rechazo simulado."

    def __init__(self, direct_code: str, lroe_code: str, message: str) -> None:
        self.direct_code = direct_code
        self.lroe_code = lroe_code
        self.message = message

    @property
    def rejects_directly(self) -> bool:
        """Araba and Gipuzkoa receive a file in spite of a bad signature, link or licence."""
        return not "007" <= self.direct_code <= "016"
