"""The structure of TicketBAI files, Zuzendu messages and LROE batches."""

from pathlib import Path

from sandbox.spain import grammar
from sandbox.spain.grammar import AMOUNT, DATE, RATE, YES_NO, Element, Grammar, MalformedError

INVOICE = "TicketBai"
ANNULMENT = "AnulaTicketBai"
ZUZENDU = "SubsanacionModificacionTicketBAI"
ZUZENDU_ANNULMENT = "SubsanacionAnulacionTicketBAI"
_FILES = {
    INVOICE: ("emision", "ticketBaiV1-2-2.xsd"),
    ANNULMENT: ("anulacion", "Anula_ticketBaiV1-2-2.xsd"),
    ZUZENDU: ("zuzendu-alta", "zuzendualta_ticketbaiv1-2-2.xsd"),
    ZUZENDU_ANNULMENT: ("zuzendu-baja", "zuzenduanula_ticketbaiv1-2-2.xsd"),
}

LROE = "https://www.batuz.eus/fitxategiak/batuz/LROE/esquemas/"
_PJ, _PF = "LROE_PJ_240_1_1_FacturasEmitidas_ConSG_", "LROE_PF_140_1_1_Ingresos_ConfacturaConSG_"
_ADD_240 = "LROEPJ240FacturasEmitidasConSGAltaPeticion"
_ANNUL_240 = "LROEPJ240FacturasEmitidasConSGAnulacionPeticion"
_ADD_140 = "LROEPF140IngresosConFacturaConSGAltaPeticion"
_ANNUL_140 = "LROEPF140IngresosConFacturaConSGAnulacionPeticion"
BATCHES = {
    _ADD_240: (f"{_PJ}AltaPeticion_V1_0_2.xsd", f"{_PJ}AltaRespuesta_V1_0_1.xsd"),
    _ANNUL_240: (f"{_PJ}AnulacionPeticion_V1_0_0.xsd", f"{_PJ}AnulacionRespuesta_V1_0_0.xsd"),
    _ADD_140: (f"{_PF}AltaPeticion_V1_0_2.xsd", f"{_PF}AltaRespuesta_V1_0_2.xsd"),
    _ANNUL_140: (f"{_PF}AnulacionPeticion_V1_0_0.xsd", f"{_PF}AnulacionRespuesta_V1_0_0.xsd"),
}
"""By root element: the schema of the request and that of its reply."""

_NIF = r"[A-Z]\d{7}[A-Z0-9]|\d{8}[A-Z]"
_NUMBER = "SerieFactura? NumFactura FechaExpedicionFactura"
_FILE = Grammar(
    {
        INVOICE: "Cabecera Sujetos Factura HuellaTBAI Signature",
        ANNULMENT: "Cabecera IDFactura HuellaTBAI Signature",
        ZUZENDU: "Cabecera Sujetos Factura HuellaTBAI SignatureValueFirmaFactura",
        ZUZENDU_ANNULMENT: "Cabecera IDFactura HuellaTBAI SignatureValueFirmaAnulacion",
        "Cabecera": "IDVersionTBAI",
        f"{ZUZENDU}/Cabecera": "IDVersion Accion",
        f"{ZUZENDU_ANNULMENT}/Cabecera": "IDVersion",
        "Sujetos": "Emisor Destinatarios? VariosDestinatarios? EmitidaPorTercerosODestinatario?",
        "Emisor": "NIF ApellidosNombreRazonSocial",
        "Destinatarios": "IDDestinatario{1,100}",
        "IDDestinatario": "(NIF|IDOtro) ApellidosNombreRazonSocial CodigoPostal? Direccion?",
        "IDOtro": "CodigoPais? IDType ID",
        "IDFactura": "Emisor CabeceraFactura",
        "IDFactura/CabeceraFactura IDFacturaRectificadaSustituida": _NUMBER,
        "Factura": "CabeceraFactura DatosFactura TipoDesglose",
        "CabeceraFactura": (
            f"{_NUMBER} HoraExpedicionFactura FacturaSimplificada? "
            "FacturaEmitidaSustitucionSimplificada? FacturaRectificativa? "
            "FacturasRectificadasSustituidas?"
        ),
        "FacturaRectificativa": "Codigo Tipo ImporteRectificacionSustitutiva?",
        "ImporteRectificacionSustitutiva": (
            "BaseRectificada CuotaRectificada CuotaRecargoRectificada?"
        ),
        "FacturasRectificadasSustituidas": "IDFacturaRectificadaSustituida{1,100}",
        "DatosFactura": (
            "FechaOperacion? DescripcionFactura DetallesFactura? ImporteTotalFactura "
            "RetencionSoportada? Claves"
        ),
        "DetallesFactura": "IDDetalleFactura{1,1000}",
        "IDDetalleFactura": "DescripcionDetalle Cantidad ImporteUnitario Descuento? ImporteTotal",
        "Claves": "IDClave{1,3}",
        "IDClave": "ClaveRegimenIvaOpTrascendencia",
        "TipoDesglose": "DesgloseFactura|DesgloseTipoOperacion",
        "DesgloseTipoOperacion": "PrestacionServicios Entrega?|Entrega",
        "DesgloseFactura PrestacionServicios Entrega": "Sujeta NoSujeta?|NoSujeta",
        "Sujeta": "Exenta NoExenta?|NoExenta",
        "Exenta": "DetalleExenta{1,7}",
        "DetalleExenta": "CausaExencion BaseImponible",
        "NoExenta": "DetalleNoExenta{1,2}",
        "DetalleNoExenta": "TipoNoExenta DesgloseIVA",
        "DesgloseIVA": "DetalleIVA{1,12}",
        "DetalleIVA": (
            "BaseImponible TipoImpositivo? CuotaImpuesto? TipoRecargoEquivalencia? "
            "CuotaRecargoEquivalencia? OperacionEnRecargoDeEquivalenciaORegimenSimplificado?"
        ),
        "NoSujeta": "DetalleNoSujeta{1,4}",
        "DetalleNoSujeta": "Causa Importe",
        "HuellaTBAI": "EncadenamientoFacturaAnterior? Software NumSerieDispositivo?",
        f"{ANNULMENT}/HuellaTBAI {ZUZENDU_ANNULMENT}/HuellaTBAI": "Software NumSerieDispositivo?",
        "EncadenamientoFacturaAnterior": (
            "SerieFacturaAnterior? NumFacturaAnterior FechaExpedicionFacturaAnterior "
            "SignatureValueFirmaFacturaAnterior"
        ),
        "Software": "LicenciaTBAI EntidadDesarrolladora Nombre Version",
        "EntidadDesarrolladora": "NIF|IDOtro",
    },
    {
        "IDVersionTBAI": r"1\.2",
        "IDVersion": r"1\.0",
        "Accion": "SUBSANAR|MODIFICAR",
        "NIF": _NIF,
        "ApellidosNombreRazonSocial Nombre": r"(?=.*\S).{1,120}",
        "DescripcionFactura DescripcionDetalle": r"(?=.*\S).{1,250}",
        "NumFactura NumFacturaAnterior LicenciaTBAI Version": r"(?=.*\S).{1,20}",
        "SerieFactura SerieFacturaAnterior CodigoPostal ID": ".{0,20}",
        "Direccion": ".{0,250}",
        "NumSerieDispositivo": ".{0,30}",
        "SignatureValueFirmaFacturaAnterior": ".{1,100}",
        "SignatureValueFirmaFactura SignatureValueFirmaAnulacion": ".{1,100}",
        "CodigoPais": "[A-Z]{2}",
        "IDType": "0[2-6]",
        "FechaExpedicionFactura FechaExpedicionFacturaAnterior FechaOperacion": DATE,
        "HoraExpedicionFactura": r"\d\d:\d\d:\d\d",
        "FacturaSimplificada FacturaEmitidaSustitucionSimplificada VariosDestinatarios": YES_NO,
        "OperacionEnRecargoDeEquivalenciaORegimenSimplificado": YES_NO,
        "EmitidaPorTercerosODestinatario": "[NTD]",
        "Codigo": "R[1-5]",
        "Tipo": "[SI]",
        "BaseRectificada CuotaRectificada CuotaRecargoRectificada ImporteTotalFactura": AMOUNT,
        "RetencionSoportada BaseImponible CuotaImpuesto CuotaRecargoEquivalencia Importe": AMOUNT,
        "Cantidad ImporteUnitario Descuento ImporteTotal": r"[+-]?\d{1,12}(\.\d{0,8})?",
        "TipoImpositivo TipoRecargoEquivalencia": RATE,
        "ClaveRegimenIvaOpTrascendencia": "0[1-9]|1[0-579]|5[1-4]",
        "CausaExencion": "E[1-6]",
        "TipoNoExenta": "S[12]",
        "Causa": "OT|RL|VT|IE",
    },
)
_BATCH = Grammar(
    {
        f"{_ADD_240} {_ANNUL_240}": "Cabecera FacturasEmitidas",
        f"{_ADD_140} {_ANNUL_140}": "Cabecera Ingresos",
        "Cabecera": "Modelo Capitulo Subcapitulo? Operacion Version Ejercicio ObligadoTributario",
        "ObligadoTributario": "NIF ApellidosNombreRazonSocial",
        "FacturasEmitidas": "FacturaEmitida{1,1000}",
        "FacturaEmitida": "TicketBai|AnulacionTicketBai",
        "Ingresos": "Ingreso{1,1000}",
        "Ingreso": "TicketBai Renta|AnulacionTicketBai",
        "Renta": "DetalleRenta{1,10}",
        "DetalleRenta": "Epigrafe",
    },
    {
        "Modelo": "[12]40",
        "Capitulo": "1",
        "Subcapitulo": r"1\.1",
        "Operacion": "A00|M00|AN0",
        "Version": r"1\.0",
        "Ejercicio": r"\d{4}",
        "NIF": _NIF,
        "ApellidosNombreRazonSocial": ".{0,120}",
        "TicketBai AnulacionTicketBai": r"[A-Za-z0-9+/=\s]+",
        "Epigrafe": r"\d{1,7}",
    },
)


def read_file(data: bytes, root_name: str, reference: Path | None) -> Element:
    namespace, schema = _FILES[root_name]
    root = grammar.parse(data)
    _check(root, f"{{urn:ticketbai:{namespace}}}{root_name}", _FILE)
    grammar.check_officially(root, reference, f"ticketbai/xsd/{schema}")
    return root


def read_batch(data: bytes, reference: Path | None) -> Element:
    root = grammar.parse(data)
    name = grammar.name_of(root)
    if name not in BATCHES:
        raise MalformedError(name)
    schema = BATCHES[name][0]
    _check(root, f"{{{LROE}{schema}}}{name}", _BATCH)
    grammar.check_officially(root, reference, f"ticketbai/lroe/{schema}")
    return root


def _check(root: Element, root_tag: str, rules: Grammar) -> None:
    parts = (each for each in grammar.children(root) if grammar.name_of(each) != "Signature")
    if root.tag != root_tag or any(grammar.namespace_of(e) for p in parts for e in p.iter("*")):
        raise MalformedError("Only the root element is in a namespace.")
    rules.check(root)
