"""Reads what WSAA and WSFEv1 answer. Only codes decide anything: ARCA's texts change."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from adapters import xml
from adapters.argentina.codes import SERVICE
from adapters.argentina.dates import ZONE
from adapters.errors import SetupProblem, Unavailable
from adapters.messages import Message
from adapters.records import Remark
from adapters.wire import Reply

NOT_FOUND = "602"
TICKET_REFUSED = {"600", "601"}
_INTERNAL = {"500", "501", "502"}
_NOT_ENABLED = {"701", "1444", "10000", "10005", "10096", "10104", "11002"}
_LOGIN_OUTAGES = {"wsaa.unavailable", "wsaa.internalError", "wsn.unavailable"}
_LOGIN_FAULT = re.compile(r"(cms|xml|coe|wsn)\.[A-Za-z0-9.]+")
_LOGIN_PAUSE_SECONDS = 60
_AMOUNTS = ("ImpTotal", "ImpTotConc", "ImpNeto", "ImpOpEx", "ImpTrib", "ImpIVA")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (ValueError, ArithmeticError):
        raise Unavailable(
            SERVICE, Message("ARCA's reply lacks a value or holds a broken one.")
        ) from None


@dataclass(frozen=True, slots=True)
class Ticket:
    token: str = field(repr=False)
    sign: str = field(repr=False)
    expires_at: datetime


def read_ticket(reply: Reply) -> Ticket:
    root = reply.xml()
    if fault := xml.text(root, "Fault/faultcode").rpartition(":")[2]:
        message = Message(
            "ARCA refused the login (%(fault)s): %(reason)s",
            fault=fault,
            reason=xml.text(root, "Fault/faultstring"),
        )
        needs_a_person = fault not in _LOGIN_OUTAGES and _LOGIN_FAULT.fullmatch(fault)
        error = SetupProblem if needs_a_person else Unavailable
        raise error(SERVICE, message, code=fault, retry_after=_LOGIN_PAUSE_SECONDS)
    with _reading():
        ticket = xml.parse(xml.text(root, "loginCmsReturn").encode())
        expires_at = datetime.fromisoformat(xml.text(ticket, "expirationTime"))
        return Ticket(
            _matching(r"\S+", xml.text(ticket, "token")),
            _matching(r"\S+", xml.text(ticket, "sign")),
            expires_at if expires_at.tzinfo else expires_at.replace(tzinfo=ZONE),
        )


@dataclass(frozen=True, slots=True)
class Result:
    """The `...Result` element of any operation. Errors arrive in it, under HTTP 200."""

    element: xml.Element
    errors: tuple[Remark, ...]
    observations: tuple[Remark, ...]

    @property
    def reasons(self) -> tuple[Remark, ...]:
        return self.errors + self.observations

    def has(self, *codes: str) -> bool:
        return any(remark.code in codes for remark in self.reasons)

    def text(self, path: str) -> str:
        return xml.text(self.element, path)

    def refusal(self) -> SetupProblem:
        """For errors that no voucher's content explains."""
        message = " ".join(f"{remark.message} ({remark.code})" for remark in self.reasons)
        return SetupProblem(
            SERVICE, Message("ARCA refused: %(reason)s", reason=message), code=self.reasons[0].code
        )

    def without_errors(self) -> "Result":
        if self.errors:
            raise self.refusal()
        return self


def read_result(reply: Reply, operation: str) -> Result:
    """Raises for ARCA's own failures and for a taxpayer or point of sale that is not enabled."""
    element = xml.find(reply.xml(), f"{operation}Result") if reply.status == 200 else None
    if element is None:
        raise reply.unreadable()
    result = Result(element, _remarks(element, "Errors/Err"), _remarks(element, "Obs"))
    for error in result.errors:
        if error.code in _INTERNAL:
            raise Unavailable(
                SERVICE,
                Message("ARCA failed internally: %(reason)s", reason=error.message),
                code=error.code,
            )
    if result.has(*_NOT_ENABLED) and result.text("Resultado") != "A":
        raise result.refusal()
    return result


def _remarks(element: xml.Element, path: str) -> tuple[Remark, ...]:
    found = xml.find_all(element, path)
    return tuple(Remark(xml.text(each, "Code"), xml.text(each, "Msg")) for each in found)


@dataclass(frozen=True, slots=True)
class Approval:
    code: str
    due_date: date | None
    observations: tuple[Remark, ...]


def read_approval(result: Result, number: int) -> Approval | None:
    """None for a rejection, whose reasons are the result's. Anything unclear is no verdict."""
    with _reading():
        own = xml.find(result.element, "FeDetResp")
        outcome = result.text("Resultado") if own is None else xml.text(own, "Resultado")
        if outcome == "R" and result.reasons:
            return None
        if outcome != "A" or int(result.text("CbteDesde")) != number:
            raise ValueError
        code = _code(result.text("CAE") or result.text("CAEA"))
        return Approval(code, _optional_day(result.text("CAEFchVto")), result.observations)


@dataclass(frozen=True, slots=True)
class Registered:
    """A voucher that ARCA holds."""

    approval: Approval
    day: date
    processed_at: datetime | None
    values: tuple[object, ...]


def read_registered(result: Result) -> Registered | None:
    if result.has(NOT_FOUND):
        return None
    result.without_errors()
    with _reading():
        _matching("A", result.text("Resultado"))
        due_date = _optional_day(result.text("FchVto"))
        return Registered(
            Approval(_code(result.text("CodAutorizacion")), due_date, result.observations),
            date.fromisoformat(result.text("CbteFch")),
            _optional_moment(result.text("FchProceso")),
            values_of(result.element),
        )


def values_of(voucher: xml.Element) -> tuple[object, ...]:
    """What tells one voucher from another, as values: ARCA drops trailing zeros."""

    def numbers(element: xml.Element, *names: str) -> tuple[Decimal, ...]:
        return tuple(_number(xml.text(element, name)) for name in names)

    vat = (numbers(each, "Id", "BaseImp", "Importe") for each in xml.find_all(voucher, "AlicIva"))
    cited = (numbers(each, "Tipo", "PtoVta", "Nro") for each in xml.find_all(voucher, "CbteAsoc"))
    return (
        numbers(voucher, "CbteDesde", "CbteFch", "DocTipo", "DocNro", "MonCotiz", *_AMOUNTS),
        xml.text(voucher, "MonId"),
        sorted(vat),
        sorted(cited),
    )


def read_last_number(result: Result) -> int:
    """The number is also 0 beside an error, so the errors come first."""
    text = result.without_errors().text("CbteNro")
    with _reading():
        return int(_matching("[0-9]{1,8}", text))


def read_rate(result: Result) -> Decimal | None:
    if result.has(NOT_FOUND):
        return None
    with _reading():
        return _number(result.without_errors().text("MonCotiz"))


@dataclass(frozen=True, slots=True, kw_only=True)
class Grant:
    """The CAEA of one fortnight."""

    code: str
    valid_from: date
    valid_until: date
    report_by: date
    warnings: tuple[Remark, ...]


def read_grant(result: Result) -> Grant:
    result.without_errors()
    with _reading():
        return Grant(
            code=_code(result.text("CAEA")),
            valid_from=date.fromisoformat(result.text("FchVigDesde")),
            valid_until=date.fromisoformat(result.text("FchVigHasta")),
            report_by=date.fromisoformat(result.text("FchTopeInf")),
            warnings=result.observations,
        )


def _matching(pattern: str, text: str) -> str:
    if not re.fullmatch(pattern, text):
        raise ValueError
    return text


def _code(text: str) -> str:
    return _matching("[0-9]{14}", text)


def _number(text: str) -> Decimal:
    return Decimal(_matching(r"[0-9]{1,20}(\.[0-9]{1,20})?(E[+-]?[0-9]{1,2})?", text))


def _optional_day(text: str) -> date | None:
    return date.fromisoformat(text) if text else None


def _optional_moment(text: str) -> datetime | None:
    """Old replies give the day alone, which says too little."""
    if len(text) != len("yyyymmddhhmmss"):
        return None
    return datetime.strptime(text, "%Y%m%d%H%M%S").replace(tzinfo=ZONE)
