"""The Ministry's reception services (Manual Técnico 4)."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from urllib.parse import urlencode

import jwt

from adapters import exact_json
from adapters.el_salvador import endpoints, replies
from adapters.el_salvador.codes import EVENTS, HACIENDA, VERSIONS, DocumentType, ambiente
from adapters.el_salvador.endpoints import BULK_SECONDS, TRY_SECONDS
from adapters.el_salvador.parties import Block
from adapters.el_salvador.replies import DUPLICATE, INVALIDATED, LoteReceipt, says
from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.records import Outcome, Record, Remark, Verdict
from adapters.site import Site
from adapters.wire import Call, Reply, Wire

TOKEN_LIFE = timedelta(hours=24)
TOKEN_MARGIN = timedelta(minutes=10)
SEAL_LOST = Remark(
    "", Message("Hacienda holds this event, but the reply that carried its seal was lost.")
)


class Hacienda:
    def __init__(self, site: Site, wire: Wire) -> None:
        self.site = site
        self.wire = wire

    def send(self, record: Record) -> Verdict:
        artifact, kind = record.built, record.document_type
        request = {
            "ambiente": ambiente(self.site.environment),
            "idEnvio": record.version,
            "version": VERSIONS[kind],
            "documento": artifact.content.decode(),
        }
        if kind == DocumentType.INVALIDATION:
            reply = self._call("anulardte", request)
        else:
            request |= {"tipoDte": kind, "codigoGeneracion": artifact.fiscal_id}
            reply = self._call("recepciondte", request)
        return self.resolve(record, replies.read_verdict(reply, artifact.fiscal_id))

    def resolve(self, record: Record, verdict: Verdict) -> Verdict:
        """Tell a rejection from the sign that an earlier try went through."""
        kind = record.document_type
        if says(verdict, DUPLICATE):
            found = self.query(kind, record.built.fiscal_id)
            if found.outcome == Outcome.ACCEPTED:
                return found
        repeated = says(verdict, DUPLICATE, "identificacion.codigoGeneracion") or (
            kind == DocumentType.INVALIDATION
            and says(verdict, INVALIDATED, "documento.codigoGeneracion]")
        )
        if repeated and record.maybe_delivered and kind in EVENTS:
            return Verdict(Outcome.ACCEPTED, remarks=(SEAL_LOST,))
        if says(verdict, DUPLICATE, "identificacion.codigoGeneracion"):
            return replace(
                verdict, details={**verdict.details, "code_taken": record.built.fiscal_id}
            )
        return verdict

    def query(self, document_type: str, code: str) -> Verdict:
        if document_type == DocumentType.INVALIDATION:
            # No service tells of one. Sending it again is harmless and brings the answer.
            return Verdict(Outcome.ABSENT)
        nit = self.site.issuer.tax_id
        request = {"nitEmisor": nit, "tdte": document_type, "codigoGeneracion": code}
        return replies.read_query(self._call("recepcion/consultadte", request), code)

    def send_event(self, jws: str) -> Verdict:
        request = {"nit": self.site.issuer.tax_id, "documento": jws}
        return replies.read_event(self._call("contingencia", request, BULK_SECONDS))

    def send_lote(self, sending_id: str, documents: Sequence[str]) -> LoteReceipt:
        request = {
            "ambiente": ambiente(self.site.environment),
            "idEnvio": sending_id,
            # The manual gives no value. 2 is what a working client sends.
            "version": int(self.site.operator.get("HACIENDA_LOTE_VERSION", "2")),
            "nitEmisor": self.site.issuer.tax_id,
            "documentos": documents,
        }
        return replies.read_lote_receipt(self._call("recepcionlote", request, BULK_SECONDS))

    def poll_lote(self, lote_code: str, codes: Sequence[str]) -> dict[str, Verdict]:
        reply = self._call("recepcion/consultadtelote", None, BULK_SECONDS, f"/{lote_code}")
        return replies.read_lote(reply, codes)

    def _call(
        self, path: str, request: Block | None, timeout: float = TRY_SECONDS, suffix: str = ""
    ) -> Reply:
        key = self._token_key()
        for _ in range(2):
            wait = min(self.wire.remaining, TRY_SECONDS)
            token = self.site.store.obtain(key, self._log_in, wait=wait)
            call = Call(
                service=HACIENDA,
                operation=path.rpartition("/")[2],
                url=f"{endpoints.hacienda(self.site)}/fesv/{path}{suffix}",
                method="POST" if request else "GET",
                headers={"Authorization": token, "Content-Type": "application/json"},
                body=exact_json.dumps(request) if request else b"",
                timeout=timeout,
                secrets=(token.removeprefix("Bearer "),),
            )
            reply = self.wire.call(call)
            if reply.status != 401:
                return reply
            self.site.store.forget(key, token)
        raise SetupProblem(
            HACIENDA, Message("Hacienda refuses the token it has just issued."), code="107"
        )

    def _token_key(self) -> str:
        """A new password gets a new token, so that a wrong one shows at once."""
        salted = f"{self.site.company_id}:{self.site.secrets.get('api_password')}"
        return f"hacienda:{self.site.company_id}:{hashlib.sha256(salted.encode()).hexdigest()[:4]}"

    def _log_in(self) -> tuple[str, datetime]:
        password = self.site.secrets.get("api_password")
        if not password:
            raise SetupProblem(
                HACIENDA, Message("Set country_config.api_password to log in to Hacienda.")
            )
        call = Call(
            service=HACIENDA,
            operation="auth",
            url=f"{endpoints.hacienda(self.site)}/seguridad/auth",
            headers={"Content-Type": "application/x-www-form-urlencoded"},
            body=urlencode({"user": self.site.issuer.tax_id, "pwd": password}).encode(),
            timeout=TRY_SECONDS,
            confidential=True,
        )
        token = replies.read_token(self.wire.call(call))
        return token, _expiry(token) - TOKEN_MARGIN


def _expiry(token: str) -> datetime:
    try:
        claims = jwt.decode(token.removeprefix("Bearer "), options={"verify_signature": False})
        return datetime.fromtimestamp(claims["exp"], UTC)
    except (jwt.InvalidTokenError, KeyError, TypeError, ValueError, OverflowError):
        return datetime.now(UTC) + TOKEN_LIFE
