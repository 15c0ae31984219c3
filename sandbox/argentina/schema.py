"""The structure of WSFEv1 requests.

The real service skips what it does not know, so a misspelt field fails silently there.
Here it is a fault, with or without the official WSDL at hand.
"""

import re
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

from sandbox.argentina.soap import FEV1, fault

# `name:type`, in order. After the name, `?` marks an optional element and `*` a repeated one.
_DETAIL = """Concepto:int DocTipo:int DocNro:int CbteDesde:int CbteHasta:int CbteFch?:text
    ImpTotal:number ImpTotConc:number ImpNeto:number ImpOpEx:number ImpTrib:number ImpIVA:number
    FchServDesde?:text FchServHasta?:text FchVtoPago?:text MonId?:text MonCotiz?:number
    CanMisMonExt?:text CondicionIVAReceptorId?:int CbtesAsoc? Tributos? Iva? Opcionales?
    Compradores? PeriodoAsoc? Actividades?"""
SHAPES = {
    "FEDummy": "",
    "FECompTotXRequest": "Auth?",
    "FECAESolicitar": "Auth? FeCAEReq",
    "FECAEARegInformativo": "Auth? FeCAEARegInfReq",
    "FECompUltimoAutorizado": "Auth? PtoVta:int CbteTipo:int",
    "FECompConsultar": "Auth? FeCompConsReq",
    "FECAEASolicitar": "Auth? Periodo:int Orden:int",
    "FECAEAConsultar": "Auth? Periodo:int Orden:int",
    "FECAEASinMovimientoInformar": "Auth? PtoVta:int CAEA?:text",
    "FECAEASinMovimientoConsultar": "Auth? CAEA?:text PtoVta:int",
    "FEParamGetCotizacion": "Auth? MonId?:text FchCotiz?:text",
    "Auth": "Token?:text Sign?:text Cuit:int",
    "FeCompConsReq": "CbteTipo:int CbteNro:int PtoVta:int",
    "FeCabReq": "CantReg:int PtoVta:int CbteTipo:int",
    "FeCAEReq": "FeCabReq FeDetReq:CaeDetails",
    "FeCAEARegInfReq": "FeCabReq FeDetReq:CaeaDetails",
    "CaeDetails": "FECAEDetRequest*",
    "CaeaDetails": "FECAEADetRequest*",
    "FECAEDetRequest": _DETAIL,
    "FECAEADetRequest": f"{_DETAIL} CAEA?:text CbteFchHsGen?:text",
    "CbtesAsoc": "CbteAsoc*",
    "CbteAsoc": "Tipo:int PtoVta:int Nro:int Cuit?:text CbteFch?:text",
    "Tributos": "Tributo*",
    "Tributo": "Id:int Desc?:text BaseImp:number Alic:number Importe:number",
    "Iva": "AlicIva*",
    "AlicIva": "Id:int BaseImp:number Importe:number",
    "Opcionales": "Opcional*",
    "Opcional": "Id?:text Valor?:text",
    "Compradores": "Comprador*",
    "Comprador": "DocTipo:int DocNro:int Porcentaje:number",
    "PeriodoAsoc": "FchDesde?:text FchHasta?:text",
    "Actividades": "Actividad*",
    "Actividad": "Id:int",
}
_FORMS = {"int": r"-?[0-9]{1,18}", "number": r"-?[0-9]{1,20}(\.[0-9]{1,8})?"}


def read(element: etree._Element, shape: str) -> Any:
    """Plain values: a number stays text, without trailing zeros, as ARCA gives it back."""
    if shape not in SHAPES:
        return _leaf(element, shape)
    children, values = list(element.iterchildren(etree.Element)), {}
    for entry in SHAPES[shape].split():
        marked, _, kind = entry.partition(":")
        name, found = marked.rstrip("?*"), []
        while children and children[0].tag == f"{{{FEV1}}}{name}":
            found.append(read(children.pop(0), kind or name))
        if marked.endswith("*"):
            values[name] = found
        elif len(found) == 1:
            values[name] = found[0]
        elif found or not marked.endswith("?"):
            raise fault(f"{shape} needs one {name}, in its place.")
    if children:
        raise fault(f"{shape} does not take {children[0].tag} there.")
    return values


def _leaf(element: etree._Element, kind: str) -> int | str:
    text = (element.text or "").strip()
    if len(element) or (kind in _FORMS and not re.fullmatch(_FORMS[kind], text)):
        raise fault(f"{element.tag} is not a valid {kind}.")
    if kind == "number":
        return format(Decimal(text).normalize(), "f")
    return int(text) if kind == "int" else text


def check_officially(operation: etree._Element, reference: Path | None) -> None:
    if reference and not (schema := _official(reference)).validate(operation):
        raise fault(str(schema.error_log))


@cache
def _official(reference: Path) -> etree.XMLSchema:
    wsdl = etree.parse(reference / "argentina/wsdl/wsfev1-production.wsdl")
    (schema,) = wsdl.iter("{http://www.w3.org/2001/XMLSchema}schema")
    return etree.XMLSchema(etree.fromstring(etree.tostring(schema)))
