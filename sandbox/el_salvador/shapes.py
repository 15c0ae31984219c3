"""The structure of every document, so that the sandbox is strict without the official schemas.

Every key is required and no other is taken. Amounts are numbers: 8 decimals on lines, 2 in sums.
"""

from decimal import Decimal
from typing import Any

Shape = dict[str, Any]


def block(**keys: Shape) -> Shape:
    closed = {"required": list(keys), "additionalProperties": False}
    return {"type": "object", "properties": keys, **closed}


def many(item: Shape, most: int) -> Shape:
    return {"type": "array", "items": item, "minItems": 1, "maxItems": most}


def text(longest: int, shortest: int = 1) -> Shape:
    return {"type": "string", "minLength": shortest, "maxLength": longest}


def like(pattern: str) -> Shape:
    return {"type": "string", "pattern": f"^({pattern})$"}


def one_of(*values: object) -> Shape:
    return {"enum": list(values)}


def maybe(shape: Shape) -> Shape:
    if "enum" in shape:
        return one_of(None, *shape["enum"])
    return {**shape, "type": [shape["type"], "null"]}


def number(step: str, lowest: int = 0) -> Shape:
    bounds = {"minimum": lowest, "exclusiveMaximum": 10**11}
    return {"type": "number", "multipleOf": Decimal(step), **bounds}


def each(names: str, shape: Shape) -> dict[str, Shape]:
    return dict.fromkeys(names.split(), shape)


FINE, MONEY = number("0.00000001"), number("0.01")
UNSIMULATED = one_of(None)
"""Third parties, mergers and associated documents are not simulated, and so are refused."""
CODE = like("[0-9A-F]{8}-[0-9A-F]{4}-4[0-9A-F]{3}-[0-9A-F]{4}-[0-9A-F]{12}")
DATE, TIME = {"type": "string", "format": "date"}, like("([01][0-9]|2[0-3])(:[0-5][0-9]){2}")
NIT, NRC, ACTIVITY = like("[0-9]{14}|[0-9]{9}"), like("[1-9][0-9]{1,7}"), like("[0-9]{5,6}")
ID_TYPE, NAME = one_of("36", "13", "03", "02", "37"), text(250)
ESTABLISHMENT, TILL, AMBIENTE = like("[MSBP][0-9]{3}"), like("P[0-9]{3}"), one_of("00", "01")
CAUSE = one_of(1, 2, 3, 4, 5)
UNITS = one_of(1, 2, 6, 9, 10, 13, 15, 18, 20, 22, 23, 24, 26, 30, 32, 33, 34, 99, *range(36, 60))
TAX = like("20|C3|59|71|D1|C8|D4|D5")

CONTACTS = {"telefono": text(30, 8), "correo": text(100, 6)}
ADDRESS = block(**each("departamento municipio distrito", text(2, 2)), complemento=text(200))
BUSINESS = {"codActividad": ACTIVITY, "descActividad": text(150, 5), "direccion": ADDRESS}
TRADE_NAME = {"nombreComercial": maybe(text(150))}
OWN_CODES = {"codEstable": maybe(text(4, 4)), "codPuntoVenta": maybe(text(15))}
ISSUER = {"nit": NIT, "nrc": NRC, "nombre": NAME, **BUSINESS, **CONTACTS}
PERSON = {"tipoDocumento": ID_TYPE, "numDocumento": text(20), "nombre": NAME}
CUSTOMS = {
    "recintoFiscal": maybe(like("[0-9]{2}")),
    "tipoRegimen": maybe(one_of("EX-1", "EX-2", "EX-3", "TA-1")),
    "regimen": maybe(like("[0-9]{4}[.][0-9]{3}")),
}
COUNTRY = {"codPais": like("[A-Z]{2}"), "nombrePais": text(50, 3)}
EVENT_ISSUER = {"nit": NIT, "nombre": NAME, "codEstableMH": ESTABLISHMENT, "codPuntoVentaMH": TILL}


def optional(keys: dict[str, Shape]) -> dict[str, Shape]:
    return {name: maybe(shape) for name, shape in keys.items()}


BUSINESS_BUYER = {"nrc": NRC, **BUSINESS, **TRADE_NAME, **optional(CONTACTS)}
LINE = {
    "numItem": {"type": "integer"},
    "tipoItem": one_of(1, 2, 3),
    "cantidad": {**FINE, "exclusiveMinimum": 0},
    "codigo": maybe(text(25)),
    "uniMedida": UNITS,
    "descripcion": text(1500),
    **each("precioUni montoDescu", FINE),
}
TAXED_LINE = {
    **LINE,
    "codTributo": UNSIMULATED,
    "ventaGravada": FINE,
    "tributos": maybe({**many(TAX, 8), "uniqueItems": True}),
    "noGravado": number("0.00000001", -(10**11)),
}
FULL_LINE = {**TAXED_LINE, **each("ventaNoSuj ventaExenta", FINE)}
SOLD_LINE = {**FULL_LINE, "numeroDocumento": UNSIMULATED, "psv": FINE}

PAYABLE = {"totalPagar": MONEY, "totalLetras": maybe(text(200, 8))}
TERMS = {
    **PAYABLE,
    "totalDescu": MONEY,
    "condicionOperacion": one_of(1, 2, 3),
    "observaciones": maybe(text(3000)),
}
PAYMENT = block(
    codigo=maybe(like("0[1-589]|1[1-4]|99")),
    montoPago=MONEY,
    referencia=maybe(text(50)),
    plazo=maybe(one_of("01", "02", "03")),
    periodo=maybe({"type": "number", "exclusiveMinimum": 0}),
)
PAYMENTS = {"pagos": maybe(many(PAYMENT, 100))}
E_PAYMENT = {"numPagoElectronico": maybe(text(100))}
BALANCE = {"saldoFavor": {**number("0.01", -(10**11)), "maximum": 0}}
TAXED_SUMS = {
    **each("totalGravada montoTotalOperacion", MONEY),
    "tributos": maybe(many(block(codigo=TAX, descripcion=text(300), valor=MONEY), 8)),
    "totalNoGravado": number("0.01", -(10**11)),
}
FULL_SUMS = {**TAXED_SUMS, **each("totalNoSuj totalExenta subTotalVentas ivaRete", MONEY)}
SALE_TERMS = {
    **TERMS,
    **PAYMENTS,
    **E_PAYMENT,
    **BALANCE,
    **each("descuGravada porcentajeDescuento", MONEY),
}
SOLD_SUMS = {**FULL_SUMS, **SALE_TERMS, **each("descuNoSuj descuExenta subTotal", MONEY)}
SALE_EXTRAS = each("documentoRelacionado otrosDocumentos ventaTercero", UNSIMULATED)


def _identification(kind: str, version: int) -> Shape:
    control = like(f"DTE-{kind}-[MSBP][0-9]{{3}}P[0-9]{{3}}-[0-9]{{15}}")
    typed = {"tipoDte": one_of(kind), "numeroControl": control}
    return block(
        **({"tipoEvento": one_of(kind)} if kind == "18" else typed),
        **({"fusion": UNSIMULATED} if kind in ("05", "06", "18") else {}),
        **each("tipoModelo tipoOperacion", one_of(1, 2)),
        version=one_of(version),
        ambiente=AMBIENTE,
        codigoGeneracion=CODE,
        tipoContingencia=maybe(CAUSE),
        motivoContin=maybe(text(500)),
        fecEmi=DATE,
        horEmi=TIME,
        tipoMoneda=one_of("USD"),
    )


def _dte(kind: str, version: int, line: dict[str, Shape], **parts: Shape) -> Shape:
    return block(
        identificacion=_identification(kind, version),
        cuerpoDocumento=many(block(**line), 2000),
        apendice=maybe(many(block(campo=text(25), etiqueta=text(50), valor=text(150)), 10)),
        **parts,
    )


def _note(kind: str, **more_sums: Shape) -> Shape:
    cited = {"tipoGeneracion": one_of(2), "numeroDocumento": CODE, "fechaEmision": DATE}
    sums = {**FULL_SUMS, **TERMS, **each("ivaPerci totalIva", MONEY), **more_sums}
    return _dte(
        kind,
        4,
        {**FULL_LINE, "numeroDocumento": CODE, **each("ivaPerci totalIva ivaRete", FINE)},
        documentoRelacionado=many(block(tipoDocumento=one_of("03"), **cited), 50),
        emisor=block(**ISSUER, **TRADE_NAME),
        receptor=block(**PERSON, **BUSINESS_BUYER),
        ventaTercero=UNSIMULATED,
        resumen=block(**sums, codigoRetencionMH=one_of(None)),
    )


def _contingency(version: int, till_key: str) -> Shape:
    listed = like("01|03|04|05|06|07|11|14|18")
    return block(
        identificacion=block(
            version=one_of(version),
            ambiente=AMBIENTE,
            codigoGeneracion=CODE,
            fTransmision=DATE,
            hTransmision=TIME,
        ),
        emisor=block(
            **CONTACTS,
            **{till_key: maybe(TILL)},
            nit=NIT,
            nombre=NAME,
            nombreResponsable=text(100),
            tipoDocResponsable=ID_TYPE,
            numeroDocResponsable=text(25),
            tipoEstablecimiento=one_of("01", "02", "04", "07"),
            codEstableMH=maybe(ESTABLISHMENT),
        ),
        detalleDTE=many(
            block(noItem={"type": "integer"}, tipoDoc=listed, codigoGeneracion=CODE), 1000
        ),
        motivo=block(
            **each("fInicio fFin", DATE),
            **each("hInicio hFin", TIME),
            tipoContingencia=CAUSE,
            motivoContingencia=maybe(text(500)),
        ),
    )


SELLER = {**ISSUER, **TRADE_NAME, **OWN_CODES}
SHAPES = {
    "01": _dte(
        "01",
        2,
        {**SOLD_LINE, "ivaItem": FINE},
        emisor=block(**SELLER),
        receptor=maybe(block(**optional({**PERSON, "nrc": NRC, **BUSINESS, **CONTACTS}))),
        resumen=block(**SOLD_SUMS, totalIva=MONEY),
        **SALE_EXTRAS,
    ),
    "03": _dte(
        "03",
        4,
        SOLD_LINE,
        emisor=block(**SELLER),
        receptor=block(nit=NIT, nombre=NAME, **BUSINESS_BUYER),
        resumen=block(**SOLD_SUMS, ivaPerci=MONEY),
        **SALE_EXTRAS,
    ),
    "05": _note("05"),
    "06": _note("06", **E_PAYMENT),
    "11": _dte(
        "11",
        3,
        {**TAXED_LINE, "numeroDocumento": UNSIMULATED},
        emisor=block(**SELLER, **CUSTOMS, tipoItemExpor=one_of(1, 2, 3)),
        receptor=block(
            **{**PERSON, **COUNTRY, **TRADE_NAME, **optional(CONTACTS)},
            descActividad=text(150, 5),
            complemento=text(200),
            tipoPersona=one_of(1, 2),
        ),
        resumen=block(
            **{**TAXED_SUMS, **SALE_TERMS, **each("seguro flete totalNoOnerosas", MONEY)},
            codIncoterms=maybe(like("0[1-9]|1[01]")),
            descIncoterms=maybe(text(150)),
        ),
        compraTercero=UNSIMULATED,
        **SALE_EXTRAS,
    ),
    "14": _dte(
        "14",
        2,
        {**LINE, "compra": FINE},
        emisor=block(**ISSUER, **OWN_CODES),
        receptor=block(**{**PERSON, **optional({**BUSINESS, **CONTACTS}), "direccion": ADDRESS}),
        resumen=block(**TERMS, **PAYMENTS, **each("totalCompra descu subTotal reteRenta", MONEY)),
    ),
    "18": _dte(
        "18",
        1,
        {
            **FULL_LINE,
            **each("compra psv ivaItem seguro flete", FINE),
            **each("ivaRete reteRenta", MONEY),
            "codigoGeneracion": CODE,
        },
        documentoRelacionado=many(
            block(tipoDocumento=like("01|11|14"), codigoGeneracion=CODE, fechaEmision=DATE), 50
        ),
        emisor=block(**EVENT_ISSUER, **OWN_CODES, **CUSTOMS, tipoItemExpor=maybe(one_of(1, 2, 3))),
        documento=maybe(block(**optional({**PERSON, **COUNTRY, **CONTACTS}))),
        resumen=block(
            **{**FULL_SUMS, **PAYABLE, **BALANCE},
            **each("totalCompraExcluidos totalSeguro totalFlete", MONEY),
            **each("reteRenta totalNoOnerosas totalIva", MONEY),
        ),
        **each("ventaTercero compraTercero", UNSIMULATED),
    ),
    "invalidacion": block(
        identificacion=block(
            version=one_of(3),
            ambiente=AMBIENTE,
            codigoGeneracion=CODE,
            fecEmi=DATE,
            horEmi=TIME,
            fusion=UNSIMULATED,
        ),
        emisor=block(**EVENT_ISSUER, **OWN_CODES, **CONTACTS),
        documento=block(
            **optional(
                {**PERSON, **CONTACTS, "numeroControl": text(31), "codigoGeneracionR": CODE}
            ),
            tipoDte=text(2, 2),
            codigoGeneracion=CODE,
            selloRecibido=text(40, 40),
            fecEmi=DATE,
        ),
        motivo=block(
            **each("nombreResponsable nombreSolicita", text(100)),
            **each("tipDocResponsable tipDocSolicita", ID_TYPE),
            **each("numDocResponsable numDocSolicita", text(20)),
            tipoAnulacion=one_of(1, 2, 3),
            motivoAnulacion=maybe(text(200)),
        ),
    ),
    "contingencia-4": _contingency(4, "codPuntoVentaMH"),
    "contingencia-3": _contingency(3, "codPuntoVenta"),
}
