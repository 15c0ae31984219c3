"""The WSFEv1 operations that we use, each under the ticket that all processes share."""

from copy import deepcopy
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from hashlib import sha256

from adapters import xml
from adapters.argentina import codes, dates, endpoints, replies
from adapters.argentina.classes import Series
from adapters.argentina.documents import NAMESPACE, tag
from adapters.argentina.replies import Result
from adapters.argentina.signing import signed_login_request
from adapters.credentials import Credential
from adapters.errors import Invalid, OutOfTime, SetupProblem, Unavailable
from adapters.messages import Message
from adapters.site import Site
from adapters.wire import Call, Reply, Wire

TRY_SECONDS = 20
SECONDS_BEFORE_FALLBACK = 4
"""How long a till that could use its CAEA waits for a sign of life."""
# WSAA hands a ticket over once and then refuses logins for minutes: do not start one in haste.
_SECONDS_FOR_A_LOGIN = 1.5
_WSAA_NAMESPACE = "http://wsaa.view.sua.dvadac.desein.afip.gov"
_CAEA_EXISTS = "15008"
_POINT_WAS_USED = "1202"
_ALREADY_DECLARED = "1209"
_LONGEST_HOLIDAY_DAYS = 7


class Client:
    def __init__(self, site: Site, wire: Wire) -> None:
        self._site = site
        self._wire = wire

    def call(self, request: xml.Element, *, timeout: float = TRY_SECONDS) -> Result:
        """A refused ticket means that nothing was processed, so it is renewed, once."""
        for last_try in (False, True):
            ticket = self.ticket()
            result = self._call_with(ticket, request, timeout)
            if not result.has(*replies.TICKET_REFUSED):
                return result
            if not last_try:
                self._site.store.forget(self._ticket_key(), ticket)
        raise result.refusal()

    def ticket(self) -> str:
        """The token and its signature, with a space between."""
        wait = min(self._wire.remaining, TRY_SECONDS)
        return self._site.store.obtain(self._ticket_key(), self._log_in, wait=wait)

    def check_servers(self) -> None:
        result = self._call_with("", tag("FEDummy"), TRY_SECONDS)
        failing = [s for s in ("AppServer", "DbServer", "AuthServer") if result.text(s) != "OK"]
        if failing:
            raise Unavailable(
                codes.SERVICE,
                Message("ARCA reports trouble with: %(services)s.", services=", ".join(failing)),
            )

    def last_number(self, series: Series, *, timeout: float = TRY_SECONDS) -> int:
        fields = tag("PtoVta", series.point_of_sale), tag("CbteTipo", series.voucher_type)
        result = self.call(tag("FECompUltimoAutorizado", fields), timeout=timeout)
        return replies.read_last_number(result)

    def look_up(self, series: Series, number: int) -> replies.Registered | None:
        wanted = tag(
            "FeCompConsReq",
            tag("CbteTipo", series.voucher_type),
            tag("CbteNro", number),
            tag("PtoVta", series.point_of_sale),
        )
        return replies.read_registered(self.call(tag("FECompConsultar", wanted)))

    def official_rate(self, currency: str, voucher_date: date) -> Decimal | None:
        """The rate of the business day before the voucher's date, or before today (10038)."""
        day = min(voucher_date, dates.today())
        for back in range(1, _LONGEST_HOLIDAY_DAYS + 1):
            quoted_on = dates.compact(day - timedelta(days=back))
            fields = tag("MonId", codes.CURRENCIES[currency]), tag("FchCotiz", quoted_on)
            if rate := replies.read_rate(self.call(tag("FEParamGetCotizacion", fields))):
                return rate
        return None

    def obtain_caea(self, fortnight: dates.Fortnight) -> replies.Grant:
        """ARCA grants one per fortnight, so after a lost reply it is read back."""

        def ask(operation: str) -> Result:
            fields = tag("Periodo", fortnight.period), tag("Orden", fortnight.half)
            return self.call(tag(operation, fields))

        result = ask("FECAEASolicitar")
        return replies.read_grant(ask("FECAEAConsultar") if result.has(_CAEA_EXISTS) else result)

    def declare_unused(self, caea: str, point_of_sale: int) -> bool:
        """False if ARCA holds vouchers of that point of sale under the code after all."""
        fields = tag("PtoVta", point_of_sale), tag("CAEA", caea)
        result = self.call(tag("FECAEASinMovimientoInformar", fields))
        if result.has(_POINT_WAS_USED, _ALREADY_DECLARED):
            return result.has(_ALREADY_DECLARED)
        if result.without_errors().text("Resultado") != "A":
            raise Unavailable(
                codes.SERVICE, Message("ARCA did not confirm the no-movement notice.")
            )
        return True

    def _call_with(self, ticket: str, request: xml.Element, timeout: float) -> Result:
        operation, body = xml.local_name(request), deepcopy(request)
        token, _, sign = ticket.partition(" ")
        if ticket:
            cuit = self._site.issuer.tax_id
            body.insert(0, tag("Auth", tag("Token", token), tag("Sign", sign), tag("Cuit", cuit)))
        reply = self._post(endpoints.WSFE, body, NAMESPACE + operation, timeout, (token, sign))
        return replies.read_result(reply, operation)

    def _log_in(self) -> tuple[str, datetime]:
        if self._wire.remaining < _SECONDS_FOR_A_LOGIN:
            raise OutOfTime(codes.SERVICE, Message("No time was left to log in to ARCA."))
        wsaa = xml.Builder(_WSAA_NAMESPACE, {None: _WSAA_NAMESPACE})
        signed = signed_login_request(self._credential(), datetime.now(UTC))
        reply = self._post(endpoints.WSAA, wsaa("loginCms", wsaa("in0", signed)), "", TRY_SECONDS)
        ticket = replies.read_ticket(reply)
        return f"{ticket.token} {ticket.sign}", ticket.expires_at

    def _post(
        self,
        endpoint: str,
        body: xml.Element,
        action: str,
        timeout: float,
        secrets: tuple[str, ...] = (),
    ) -> Reply:
        call = Call(
            service=codes.SERVICE,
            operation=xml.local_name(body),
            url=endpoints.address(self._site, endpoint),
            headers={"Content-Type": "text/xml; charset=utf-8", "SOAPAction": f'"{action}"'},
            body=xml.soap_envelope(body),
            timeout=timeout,
            tls=endpoints.tls(self._site, endpoint),
            secrets=secrets,
            confidential=endpoint == endpoints.WSAA,
        )
        return self._wire.call(call)

    def _credential(self) -> Credential:
        try:
            return self._site.credential(codes.CERTIFICATE, datetime.now(UTC))
        except Invalid as error:
            raise SetupProblem(codes.SERVICE, str(error), code=error.problems[0].code) from None

    def _ticket_key(self) -> str:
        """One certificate may act for several CUITs, and WSAA gives it a single ticket."""
        certificate = sha256(self._credential().public_pem.encode()).hexdigest()
        return f"arca:wsfe:{self._site.environment}:{certificate}"
