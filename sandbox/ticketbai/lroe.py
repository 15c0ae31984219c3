"""Bizkaia's entry service: the N3 gateway, then a gzipped LROE batch of signed files."""

import gzip
import json
import secrets
import zlib
from base64 import b64decode
from collections.abc import Iterator
from copy import deepcopy

from lxml import etree

from sandbox.messages import Refusal, Request, Response
from sandbox.spain import grammar
from sandbox.spain.authority import SpanishAuthority, broken, names_taxpayer
from sandbox.spain.grammar import Element, MalformedError, node, text
from sandbox.ticketbai import shapes
from sandbox.ticketbai.findings import Finding
from sandbox.ticketbai.register import File, Register, Result

_HEADER = "eus-bizkaia-n3-"
_REQUIRED_HEADERS = {
    "Content-Type": "application/octet-stream",
    "Content-Encoding": "gzip",
    f"{_HEADER}version": "1.0",
    f"{_HEADER}content-type": "application/xml",
}
_REFUSALS = {
    "N3_0000001": "El certificado proporcionado no es válido.",
    "N3_0000002": "El interesado no está identificado.",
    "N3_0000007": "No existe un apoderamiento para este interesado.",
    "N3_0000012": "No hay una configuración para la petición recibida.",
    "N3_0000017": "No se ha informado el interesado en la cabecera HTTP.",
    "B4_1000001": "El XML no cumple el esquema.",
    "B4_1000002": "Todos los registros incluidos en la petición son incorrectos.",
    "B4_1000003": "Error al descomprimir el fichero.",
    "B4_1000004": "Error técnico.",
    "B4_1000005": "Hay registros duplicados en el envío.",
    "B4_1000006": "El modelo no corresponde al tipo de persona.",
    "B4_1000020": "El modelo de la cabecera no coincide con el del cuerpo.",
    "B4_1000021": "El ejercicio de la cabecera no coincide con el del cuerpo.",
    "B4_1000022": "El NIF de la cabecera no coincide con el del cuerpo.",
    "B4_1000025": "Operación errónea.",
    "B4_1000030": "El nombre de la cabecera no coincide con el del cuerpo.",
}


def receive(service: SpanishAuthority, request: Request) -> Response:
    batch = _admit(service, request)
    register = Register(service, "bizkaia")
    kind = shapes.ANNULMENT if text(batch, "Cabecera/Operacion") == "AN0" else shapes.INVOICE
    entries = [each[0] for each in grammar.children(batch)[1]]
    files = [_open(each, kind, service) for each in entries]
    keys = [register.key(each) for each in files if each]
    if len(set(keys)) < len(keys):
        raise _refusal("B4_1000005")
    amends = text(batch, "Cabecera/Operacion") == "M00"
    results = [
        register.take(file, _batch_findings(file, batch, request), amends=amends)
        if file
        else Result([Finding.SCHEMA], is_stored=False)
        for file in files
    ]
    answer = _answer(batch, list(map(_entry, entries, files, results)))
    return Response(200, answer, "application/xml", _headers(results))


def _admit(service: SpanishAuthority, request: Request) -> Element:
    sender, declared = service.valid_sender(request), _declared(request)
    if sender is None or service.options["certificates_revoked"]:
        raise _refusal("N3_0000001")
    _refuse_first(
        ("N3_0000012", any(request.headers[n] != v for n, v in _REQUIRED_HEADERS.items())),
        ("N3_0000012", (declared["con"], declared["apa"]) != ("LROE", "1.1")),
        ("N3_0000002", not service.in_census(declared["nif"])),
        ("N3_0000007", not names_taxpayer(sender, declared["nif"])),
        ("B4_1000004", not service.options["active"]),
    )
    reference = service.world.schemas.folder_for("ticketbai")
    try:
        batch = shapes.read_batch(gzip.decompress(request.body), reference)
    except (OSError, EOFError, zlib.error):
        raise _refusal("B4_1000003") from None
    except MalformedError:
        raise _refusal("B4_1000001") from None
    model, tax_id = text(batch, "Cabecera/Modelo"), text(batch, ".//ObligadoTributario/NIF")
    is_personal = tax_id[0] in "0123456789KLMXYZEHJ"
    annuls = "Anulacion" in grammar.name_of(batch)
    _refuse_first(
        ("B4_1000001", model not in grammar.name_of(batch)),
        ("B4_1000020", declared["mode"] != model),
        ("B4_1000021", declared["ejer"] != text(batch, "Cabecera/Ejercicio")),
        ("B4_1000022", declared["nif"] != tax_id),
        ("B4_1000030", declared["name"] != text(batch, ".//ApellidosNombreRazonSocial")),
        ("B4_1000006", tax_id[0] != "V" and is_personal != (model == "140")),
        ("B4_1000025", annuls != (text(batch, "Cabecera/Operacion") == "AN0")),
    )
    return batch


def _declared(request: Request) -> dict[str, str]:
    try:
        data = json.loads(request.headers[f"{_HEADER}data"].encode("ascii"))
        party = data["inte"]
        name = " ".join(filter(None, (party.get("ap1"), party.get("ap2"), party["nrs"])))
        values = {"con": data["con"], "apa": data["apa"], "nif": party["nif"], "name": name}
        return {**values, "mode": data["drs"]["mode"], "ejer": data["drs"]["ejer"]}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise _refusal("N3_0000017") from None


def _open(entry: Element, kind: str, service: SpanishAuthority) -> File | None:
    try:
        payload = b64decode(entry.text or "")
        reference = service.world.schemas.folder_for("ticketbai")
        return File(shapes.read_file(payload, kind, reference), payload)
    except (ValueError, MalformedError):
        return None


def _batch_findings(file: File, batch: Element, request: Request) -> Iterator[Finding]:
    year, operated_on = text(batch, "Cabecera/Ejercicio"), text(file.root, ".//FechaOperacion")
    return broken(
        (Finding.REFUSED, request.must_reject),
        (Finding.OTHER_TAXPAYER, file.issuer != text(batch, "Cabecera/ObligadoTributario/NIF")),
        (Finding.OTHER_OPERATION_YEAR, operated_on and operated_on[-4:] != year),
        (Finding.OTHER_YEAR, not (operated_on or file.annuls) and file.invoice[2][-4:] != year),
    )


def _entry(received: Element, file: File | None, result: Result) -> Element:
    names = ("SerieFactura", "NumFactura", "FechaExpedicionFactura")
    named = node("IDFactura", *map(node, names, file.invoice)) if file else deepcopy(received)
    state = node(
        "SituacionRegistro",
        node("EstadoRegistro", "Correcto" if result.is_stored else "Incorrecto"),
    )
    for finding in result.findings[:1]:
        state.append(node("CodigoErrorRegistro", finding.lroe_code))
        state.append(node("DescripcionErrorRegistroES", finding.message))
    return node("Registro", node("Identificador", named), state)


def _answer(batch: Element, entries: list[Element]) -> bytes:
    name = grammar.name_of(batch)
    namespace = shapes.LROE + shapes.BATCHES[name][1]
    root = node(
        f"{{{namespace}}}{name.replace('Peticion', 'Respuesta')}",
        deepcopy(grammar.children(batch)[0]),
        node("Registros", *entries),
        prefixes={"ns2": namespace},
    )
    return gzip.compress(etree.tostring(root, encoding="UTF-8"))


def _headers(results: list[Result]) -> dict[str, str]:
    stored = [each.is_stored for each in results]
    if not any(stored):
        return {"Content-Encoding": "gzip", **_refusal("B4_1000002").response.headers}
    return {
        "Content-Encoding": "gzip",
        f"{_HEADER}tipo-respuesta": "Correcto" if all(stored) else "Parcialmente correcto",
        f"{_HEADER}identificativo": str(secrets.randbelow(10**9)),
        f"{_HEADER}numero-registro": secrets.token_hex(8).upper(),
    }


def _refuse_first(*rules: tuple[str, object]) -> None:
    if code := next(broken(*rules), ""):
        raise _refusal(code)


def _refusal(code: str) -> Refusal:
    headers = {
        f"{_HEADER}tipo-respuesta": "Incorrecto",
        f"{_HEADER}codigo-respuesta": code,
        f"{_HEADER}mensaje-respuesta": _REFUSALS[code],
    }
    return Refusal(Response(200, b"", "application/xml", headers))
