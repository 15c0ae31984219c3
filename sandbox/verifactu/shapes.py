"""The structure of AEAT's requests, for the parts that VERI*FACTU mode uses."""

from pathlib import Path

from sandbox.spain import grammar
from sandbox.spain.grammar import AMOUNT, DATE, RATE, YES_NO, Element, Grammar, MalformedError

BASE = (
    "https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat"
    "/tike/cont/ws/"
)
INFORMATION = f"{BASE}SuministroInformacion.xsd"
SUBMISSION = "RegFactuSistemaFacturacion"
QUERY = "ConsultaFactuSistemaFacturacion"
_SCHEMAS = {SUBMISSION: "SuministroLR.xsd", QUERY: "ConsultaLR.xsd"}
# The elements whose children are still in the request's own namespace.
_OUTER = (SUBMISSION, QUERY, "FiltroConsulta", "DatosAdicionalesRespuesta")

_INVOICE = "IDEmisorFactura NumSerieFactura FechaExpedicionFactura"
_ENDING = "Encadenamiento SistemaInformatico FechaHoraHusoGenRegistro"
_GRAMMAR = Grammar(
    {
        SUBMISSION: "Cabecera RegistroFactura+",
        "Cabecera": "ObligadoEmision Representante? RemisionVoluntaria?",
        "ObligadoEmision Representante": "NombreRazon NIF",
        "RemisionVoluntaria": "FechaFinVeriFactu? Incidencia?",
        "RegistroFactura": "RegistroAlta|RegistroAnulacion",
        "RegistroAlta": (
            "IDVersion IDFactura RefExterna? NombreRazonEmisor Subsanacion? RechazoPrevio? "
            "TipoFactura TipoRectificativa? FacturasRectificadas? FacturasSustituidas? "
            "ImporteRectificacion? FechaOperacion? DescripcionOperacion "
            "FacturaSimplificadaArt7273? FacturaSinIdentifDestinatarioArt61d? Macrodato? "
            f"Destinatarios? Cupon? Desglose CuotaTotal ImporteTotal {_ENDING} TipoHuella Huella"
        ),
        "RegistroAnulacion": (
            "IDVersion IDFactura RefExterna? SinRegistroPrevio? RechazoPrevio? "
            f"{_ENDING} TipoHuella Huella"
        ),
        "IDFactura IDFacturaRectificada IDFacturaSustituida ClavePaginacion": _INVOICE,
        "RegistroAnulacion/IDFactura": (
            "IDEmisorFacturaAnulada NumSerieFacturaAnulada FechaExpedicionFacturaAnulada"
        ),
        "FacturasRectificadas": "IDFacturaRectificada{1,1000}",
        "FacturasSustituidas": "IDFacturaSustituida{1,1000}",
        "ImporteRectificacion": "BaseRectificada CuotaRectificada CuotaRecargoRectificado?",
        "Destinatarios": "IDDestinatario{1,1000}",
        "IDDestinatario": "NombreRazon (NIF|IDOtro)",
        "IDOtro": "CodigoPais? IDType ID",
        "Desglose": "DetalleDesglose{1,12}",
        "DetalleDesglose": (
            "Impuesto? ClaveRegimen? (CalificacionOperacion|OperacionExenta) TipoImpositivo? "
            "BaseImponibleOimporteNoSujeto CuotaRepercutida? TipoRecargoEquivalencia? "
            "CuotaRecargoEquivalencia?"
        ),
        "Encadenamiento": "PrimerRegistro|RegistroAnterior",
        "RegistroAnterior": f"{_INVOICE} Huella",
        "SistemaInformatico": (
            "NombreRazon (NIF|IDOtro) NombreSistemaInformatico IdSistemaInformatico Version "
            "NumeroInstalacion TipoUsoPosibleSoloVerifactu TipoUsoPosibleMultiOT "
            "IndicadorMultiplesOT"
        ),
        QUERY: "Cabecera FiltroConsulta DatosAdicionalesRespuesta?",
        f"{QUERY}/Cabecera": "IDVersion ObligadoEmision",
        "FiltroConsulta": (
            "PeriodoImputacion NumSerieFactura? FechaExpedicionFactura? ClavePaginacion?"
        ),
        "FiltroConsulta/FechaExpedicionFactura": "FechaExpedicionFactura",
        "PeriodoImputacion": "Ejercicio Periodo",
        "DatosAdicionalesRespuesta": "MostrarNombreRazonEmisor? MostrarSistemaInformatico?",
    },
    {
        "IDVersion": r"1\.0",
        "NIF IDEmisorFactura IDEmisorFacturaAnulada": ".{9}",
        "NombreRazon NombreRazonEmisor": ".{0,120}",
        "NumSerieFactura NumSerieFacturaAnulada": ".{1,60}",
        "RefExterna": ".{0,60}",
        "FechaExpedicionFactura FechaExpedicionFacturaAnulada": DATE,
        "FechaOperacion FechaFinVeriFactu": DATE,
        "Incidencia Subsanacion SinRegistroPrevio Macrodato Cupon": YES_NO,
        "FacturaSimplificadaArt7273 FacturaSinIdentifDestinatarioArt61d": YES_NO,
        "TipoUsoPosibleSoloVerifactu TipoUsoPosibleMultiOT IndicadorMultiplesOT": YES_NO,
        "MostrarNombreRazonEmisor MostrarSistemaInformatico": YES_NO,
        "RechazoPrevio": "[SNX]",
        "TipoFactura": "F[1-3]|R[1-5]",
        "TipoRectificativa": "[SI]",
        "DescripcionOperacion": ".{0,500}",
        "BaseRectificada CuotaRectificada CuotaRecargoRectificado CuotaTotal ImporteTotal": AMOUNT,
        "BaseImponibleOimporteNoSujeto CuotaRepercutida CuotaRecargoEquivalencia": AMOUNT,
        "TipoImpositivo TipoRecargoEquivalencia": RATE,
        "CodigoPais": "[A-Z]{2}",
        "IDType": "0[2-7]",
        "ID": ".{0,20}",
        "Impuesto": "0[1235]",
        "ClaveRegimen": "0[1-9]|1[0145789]|2[01]",
        "CalificacionOperacion": "[SN][12]",
        "OperacionExenta": "E[1-8]",
        "PrimerRegistro": "S",
        "NombreSistemaInformatico": ".{0,30}",
        "IdSistemaInformatico": ".{0,2}",
        "Version": ".{0,50}",
        "NumeroInstalacion": ".{0,100}",
        "FechaHoraHusoGenRegistro": r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d.*",
        "TipoHuella": "01",
        "Huella": ".{0,64}",
        "Ejercicio": r"\d{4}",
        "Periodo": "0[1-9]|1[0-2]",
    },
)


def check(request: Element, reference: Path | None) -> None:
    schema = _SCHEMAS[grammar.name_of(request)]
    for element in request.iter("*"):
        parent = element.getparent()
        is_outer = element is request or (parent is not None and grammar.name_of(parent) in _OUTER)
        if grammar.namespace_of(element) != (BASE + schema if is_outer else INFORMATION):
            raise MalformedError(grammar.name_of(element))
    _GRAMMAR.check(request)
    grammar.check_officially(request, reference, f"verifactu/xsd/{schema}")
