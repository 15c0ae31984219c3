"""Reads the Ministry's replies. Anything but a clear answer leaves the outcome unknown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from adapters.el_salvador.codes import HACIENDA
from adapters.errors import SetupProblem, Unavailable
from adapters.messages import Message
from adapters.records import Outcome, Remark, Verdict
from adapters.wire import Reply, storable

DUPLICATE, INVALIDATED, CHECKER_DOWN, NOT_FOUND = "004", "015", "022", "999"
NO_EVENT, OUTSIDE_EVENT = "012", "013"
_SEAL = re.compile(r"[0-9A-Z]{40}")


@dataclass(frozen=True, slots=True)
class LoteReceipt:
    code: str = ""
    refusal: str = ""


def read_token(reply: Reply) -> str:
    """A refused login can come with HTTP 200. The token already begins with "Bearer "."""
    match _body(reply, (200, 400, 401, 403)):
        case {"status": "OK", "body": {"token": str(token)}} if re.fullmatch("[ -~]+", token):
            return token
        case {"status": "ERROR", **rest}:
            said = rest["body"] if isinstance(rest.get("body"), dict) else rest
            reason = _text(said.get("descripcionMsg") or said.get("message"))
            message = Message(
                "Hacienda refused the login: %(reason)s. Check country_config.api_password.",
                reason=reason,
            )
            raise SetupProblem(HACIENDA, message, code=_text(said.get("codigoMsg")))
    raise reply.unreadable()


def read_verdict(reply: Reply, code: str) -> Verdict:
    verdict = _verdict(_body(reply), code)
    if verdict is None:
        raise reply.unreadable()
    if verdict.outcome == Outcome.UNDECIDED:
        raise Unavailable(
            HACIENDA, Message("Hacienda cannot check signatures now."), code=CHECKER_DOWN
        )
    return verdict


def read_query(reply: Reply, code: str) -> Verdict:
    body = _body(reply)
    if body.get("estado") is None and body.get("codigoMsg") == NOT_FOUND:
        return Verdict(Outcome.ABSENT)
    verdict = _verdict(body, code)
    if verdict is None:
        raise reply.unreadable()
    # A rejection may concern an earlier version. It has no seal, so sending is safe.
    return verdict if verdict.outcome == Outcome.ACCEPTED else Verdict(Outcome.ABSENT)


def read_event(reply: Reply) -> Verdict:
    body = _body(reply)
    if body.get("estado") == "RECIBIDO" and (seal := _seal(body)):
        return Verdict(Outcome.ACCEPTED, seal)
    if body.get("estado") != "RECHAZADO":
        raise reply.unreadable()
    texts = _observations(body) or [_text(body.get("mensaje"))]
    return Verdict(Outcome.REJECTED, remarks=tuple(Remark("", text) for text in texts))


def read_lote_receipt(reply: Reply) -> LoteReceipt:
    body = _body(reply)
    code = _text(body.get("codigoLote"))
    if body.get("estado") == "RECIBIDO" and re.fullmatch(r"[0-9A-Za-z-]{1,64}", code):
        return LoteReceipt(code=code)
    if body.get("estado") != "RECHAZADO":
        raise reply.unreadable()
    return LoteReceipt(refusal=_text(body.get("descripcionMsg")) or "RECHAZADO")


def read_lote(reply: Reply, codes: Sequence[str]) -> dict[str, Verdict]:
    """The verdicts so far by generation code. `codes` is the lote in the order it was sent."""
    if reply.status in (200, 202, 204) and not reply.body.strip():
        return {}
    body = _body(reply)
    verdicts = {}
    for entry in (*_listed(body, "rechazados"), *_listed(body, "procesados")):
        if not isinstance(entry, dict):
            continue
        code, index = entry.get("codigoGeneracion"), entry.get("index")
        if code is None and type(index) is int and 0 <= index < len(codes):
            code = codes[index]
        if isinstance(code, str) and code in codes and (verdict := _verdict(entry, code)):
            verdicts[code] = verdict
    return verdicts


def says(verdict: Verdict, code: str, field: str = "") -> bool:
    """Whether a rejection has this code, and names this field."""
    if verdict.outcome != Outcome.REJECTED:
        return False
    return verdict.remarks[0].code == code and field in verdict.remarks[0].message


def _body(reply: Reply, statuses: tuple[int, ...] = (200, 202, 400)) -> dict[str, Any]:
    body = reply.json() if reply.status in statuses else None
    if not isinstance(body, dict):
        raise reply.unreadable()
    return body


def _verdict(body: dict[str, Any], code: str) -> Verdict | None:
    if body.get("codigoGeneracion") not in (code, None):
        return None
    message_code = _text(body.get("codigoMsg"))
    observed = tuple(Remark(message_code, text) for text in _observations(body))
    details = {"processed_at": _text(body.get("fhProcesamiento"))}
    if body.get("estado") == "PROCESADO" and (seal := _seal(body)):
        return Verdict(Outcome.ACCEPTED, seal, observed, details)
    if body.get("estado") != "RECHAZADO":
        return None
    if message_code == CHECKER_DOWN:
        return Verdict(Outcome.UNDECIDED)
    main = Remark(message_code, _text(body.get("descripcionMsg")))
    details["rejection_code"] = message_code
    return Verdict(Outcome.REJECTED, remarks=(main, *observed), details=details)


def _seal(body: dict[str, Any]) -> str:
    seal = _text(body.get("selloRecibido"))
    return seal if _SEAL.fullmatch(seal) else ""


def _listed(body: dict[str, Any], key: str) -> list[Any]:
    found = body.get(key)
    return found if isinstance(found, list) else []


def _observations(body: dict[str, Any]) -> list[str]:
    return [text for text in map(_text, _listed(body, "observaciones")) if text]


def _text(value: object) -> str:
    return storable(value).strip()[:1000] if isinstance(value, str) else ""
