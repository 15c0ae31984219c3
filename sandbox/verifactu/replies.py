"""AEAT's replies, as its schemas shape them."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any

from lxml import etree

from sandbox.messages import Response
from sandbox.spain import grammar
from sandbox.spain.grammar import Element, children, find, name_of, node, text
from sandbox.verifactu.codes import TEXTS
from sandbox.verifactu.shapes import BASE, INFORMATION
from sandbox.verifactu.validation import identity, is_annulment

SOAP = "http://schemas.xmlsoap.org/soap/envelope/"
_SUBMISSION = f"{BASE}RespuestaSuministro.xsd"
_QUERY = f"{BASE}RespuestaConsultaLR.xsd"
_ID_FIELDS = ("IDEmisorFactura", "NumSerieFactura", "FechaExpedicionFactura")
_LISTED = ("RefExterna", "TipoFactura", "CuotaTotal", "ImporteTotal")

Held = Mapping[str, Any]


@dataclass(frozen=True)
class Judgement:
    record: Element
    code: str
    is_stored: bool
    duplicate: Held | None = None


def _in(namespace: str, name: str, *content: Element | str | None, **options: Any) -> Element:
    return node(f"{{{namespace}}}{name}", *content, **options)


info, answer, listing = (partial(_in, each) for each in (INFORMATION, _SUBMISSION, _QUERY))


def fault(code: str, detail: str = "") -> Response:
    side = "env:Server" if code == "4134" else "env:Client"
    message = f"Codigo[{code}].{TEXTS[code]}" + (f": {detail}" if detail else "")
    return _envelope(_in(SOAP, "Fault", node("faultcode", side), node("faultstring", message)), 500)


def submission(
    header: Element, judged: Sequence[Judgement], *, csv: str, now: str, wait: int
) -> Response:
    any_stored = any(each.is_stored for each in judged)
    state = "ParcialmenteCorrecto" if any(each.code for each in judged) else "Correcto"
    sender = info("NIFPresentador", text(header, "ObligadoEmision/NIF"))
    presented = answer("DatosPresentacion", sender, info("TimestampPresentacion", now))
    return _envelope(
        answer(
            "RespuestaRegFactuSistemaFacturacion",
            *((answer("CSV", csv), presented) if any_stored else ()),
            answer("Cabecera", *map(deepcopy, children(header))),
            answer("TiempoEsperaEnvio", str(wait)),
            answer("EstadoEnvio", state if any_stored else "Incorrecto"),
            *map(_line, judged),
            prefixes={"tikR": _SUBMISSION, "tik": INFORMATION},
        )
    )


def page(request: Element, rows: Sequence[Held], *, has_more: bool) -> Response:
    period = (
        text(request, f"FiltroConsulta/PeriodoImputacion/{n}") for n in ("Ejercicio", "Periodo")
    )
    shows_system = text(request, "DatosAdicionalesRespuesta/MostrarSistemaInformatico") == "S"
    return _envelope(
        listing(
            "RespuestaConsultaFactuSistemaFacturacion",
            listing("Cabecera", *map(deepcopy, children(children(request)[0]))),
            listing("PeriodoImputacion", *map(listing, ("Ejercicio", "Periodo"), period)),
            listing("IndicadorPaginacion", "S" if has_more else "N"),
            listing("ResultadoConsulta", "ConDatos" if rows else "SinDatos"),
            *(_row(each, shows_system=shows_system) for each in rows),
            listing("ClavePaginacion", *map(info, _ID_FIELDS, rows[-1]["id"]))
            if has_more
            else None,
            prefixes={"tikLRRC": _QUERY, "tik": INFORMATION},
        )
    )


def _line(judged: Judgement) -> Element:
    record, reference = judged.record, text(judged.record, "RefExterna")
    stored_state = "AceptadoConErrores" if judged.code else "Correcto"
    flags = ("Subsanacion", "RechazoPrevio", "SinRegistroPrevio")
    return answer(
        "RespuestaLinea",
        answer("IDFactura", *map(info, _ID_FIELDS, identity(record))),
        answer(
            "Operacion",
            info("TipoOperacion", "Anulacion" if is_annulment(record) else "Alta"),
            *(info(name, text(record, name)) for name in flags if text(record, name)),
        ),
        answer("RefExterna", reference) if reference else None,
        answer("EstadoRegistro", stored_state if judged.is_stored else "Incorrecto"),
        *_error(answer, judged.code),
        _duplicate(judged.duplicate) if judged.duplicate else None,
    )


def _duplicate(held: Held) -> Element:
    return answer(
        "RegistroDuplicado",
        info("IdPeticionRegistroDuplicado", held["request_id"]),
        info("EstadoRegistroDuplicado", _state(held, "Correcta", "AceptadaConErrores", "Anulada")),
        *_error(info, held["code"]),
    )


def _row(held: Held, *, shows_system: bool) -> Element:
    last = grammar.parse(held["last_record"].encode())
    system = find(last, "SistemaInformatico") if shows_system else None
    return listing(
        "RegistroRespuestaConsultaFactuSistemaFacturacion",
        listing("IDFactura", *map(info, _ID_FIELDS, held["id"])),
        listing(
            "DatosRegistroFacturacion",
            *(listing(name_of(e), e.text) for e in children(last) if name_of(e) in _LISTED),
            listing("SistemaInformatico", *children(system)) if system is not None else None,
            listing("Huella", text(last, "Huella")),
        ),
        listing(
            "EstadoRegistro",
            listing("TimestampUltimaModificacion", held["changed_at"]),
            listing("EstadoRegistro", _state(held, "Correcto", "AceptadoConErrores", "Anulado")),
            *_error(listing, held["code"]),
        ),
    )


def _state(held: Held, clean: str, with_errors: str, annulled: str) -> str:
    if held["state"] == "cancelled":
        return annulled
    return with_errors if held["code"] else clean


def _error(make: partial[Element], code: str) -> tuple[Element, ...]:
    if not code:
        return ()
    return make("CodigoErrorRegistro", code), make("DescripcionErrorRegistro", TEXTS[code])


def _envelope(content: Element, status: int = 200) -> Response:
    envelope = _in(SOAP, "Envelope", _in(SOAP, "Body", content), prefixes={"env": SOAP})
    body = etree.tostring(envelope, encoding="UTF-8", xml_declaration=True)
    return Response(status, body, "text/xml; charset=utf-8")
