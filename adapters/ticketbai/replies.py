"""Reads the authorities' replies. Whatever is not understood is `Unavailable`, never a verdict."""

import zlib
from base64 import b64decode
from dataclasses import dataclass, replace

from adapters import xml
from adapters.errors import SetupProblem, Unavailable
from adapters.messages import Message
from adapters.oversight import NUMBER_TAKEN
from adapters.records import Outcome, Record, Remark, Verdict
from adapters.spain.annulments import REGISTERED, has_taken_number
from adapters.spain.numbering import InvoiceId
from adapters.wire import MAX_REPLY_BYTES, Reply, certificate_refused

_DUPLICATE = ("005", "B4_2000003")
_ALREADY_ANNULLED = ("019", "B4_2000006")
_TRY_LATER = ("006", "B4_1000004", "N3_0000011")
_BAD_SENDER = ("001", "N3_0000001")
_EVERY_RECORD_FAILED = "B4_1000002"
_LROE_STATES = {"correcto": True, "aceptadoconerrores": True, "anulado": True, "incorrecto": False}


@dataclass(frozen=True, slots=True)
class Answer:
    """What an authority says about one file."""

    is_stored: bool
    reference: str
    remarks: tuple[Remark, ...]


def judge(record: Record, answer: Answer) -> Verdict:
    if answer.is_stored:
        return Verdict(Outcome.ACCEPTED, answer.reference, answer.remarks, REGISTERED)
    codes = {each.code for each in answer.remarks}
    # On a first try a duplicate is another invoice with this number. Later, it is our own file.
    is_duplicate = not codes.isdisjoint(_DUPLICATE)
    is_own_duplicate = is_duplicate and record.maybe_delivered and not has_taken_number(record)
    is_done = record.built.facts["annuls"] and not codes.isdisjoint(_ALREADY_ANNULLED)
    if is_own_duplicate or is_done:
        return Verdict(Outcome.ACCEPTED, details=REGISTERED)
    details = {NUMBER_TAKEN: True} if is_duplicate else {}
    return Verdict(Outcome.REJECTED, remarks=answer.remarks, details=details)


def read_direct(reply: Reply) -> Answer:
    """Araba and Gipuzkoa. Their lists of codes are open, so `Estado` decides."""
    _check_status(reply)
    root = reply.xml()
    state = xml.text(root, "Salida/Estado")
    if state not in ("00", "01"):
        raise reply.unreadable()
    remarks = tuple(
        Remark(xml.text(each, "Codigo"), xml.text(each, "Descripcion"))
        for each in xml.find_all(root, "ResultadosValidacion")
    )
    for remark in remarks if state == "01" else ():
        _check_code(reply.service, remark)
    return Answer(state == "00", xml.text(root, "Salida/CSV"), remarks)


def read_lroe(reply: Reply) -> dict[InvoiceId, Answer]:
    """Bizkaia. The headers judge the request, and the body each file."""
    _check_status(reply)
    code, message, reference = (
        reply.headers.get(f"eus-bizkaia-n3-{name}", "").strip()
        for name in ("codigo-respuesta", "mensaje-respuesta", "identificativo")
    )
    _check_code(reply.service, Remark(code, message))
    if code.startswith(("N3_", "B4_1")) and code != _EVERY_RECORD_FAILED:
        text = Message(
            "Bizkaia refused the request: %(code)s %(reason)s", code=code, reason=message[:500]
        )
        raise SetupProblem(reply.service, text, code=code)
    answers = {}
    for entry in xml.find_all(_unzipped(reply).xml(), "Registros/Registro"):
        is_stored = _LROE_STATES.get(xml.text(entry, "EstadoRegistro").replace(" ", "").lower())
        remark = Remark(
            xml.text(entry, "CodigoErrorRegistro"), xml.text(entry, "DescripcionErrorRegistroES")
        )
        if is_stored is not None and remark.code not in _TRY_LATER:
            remarks = (remark,) if remark.code else ()
            answers[_invoice_of(entry, reply)] = Answer(is_stored, reference, remarks)
    if not answers:
        raise reply.unreadable()
    return answers


def _check_status(reply: Reply) -> None:
    if reply.status in (401, 403):
        raise certificate_refused(reply.service)
    if reply.status != 200:
        raise reply.unreadable()


def _check_code(service: str, remark: Remark) -> None:
    """These say nothing about the file, which is sent again as it is."""
    if remark.code in _BAD_SENDER:
        raise certificate_refused(service)
    if remark.code in _TRY_LATER:
        raise Unavailable(service, f"{service}: {remark.message[:500]}", code=remark.code)


def _unzipped(reply: Reply) -> Reply:
    """The wire unzips only a body that is declared as zipped."""
    if not reply.body.startswith(b"\x1f\x8b"):
        return reply
    try:
        body = zlib.decompressobj(wbits=31).decompress(reply.body, MAX_REPLY_BYTES)
    except zlib.error:
        raise reply.unreadable() from None
    return replace(reply, body=body)


def _invoice_of(entry: xml.Element, reply: Reply) -> InvoiceId:
    """An entry names its invoice, or else repeats the whole file."""
    named = entry
    if file := xml.text(entry, "TicketBai") or xml.text(entry, "AnulacionTicketBai"):
        try:
            named = xml.parse(b64decode(file))
        except ValueError:
            raise reply.unreadable() from None
    return InvoiceId.within(named)
