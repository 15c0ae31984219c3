"""Invoices to public bodies, deposited in Chorus Pro through the PISTE gateway."""

from base64 import b64encode
from decimal import Decimal

from adapters import exact_json
from adapters.document import Facts
from adapters.errors import Unavailable
from adapters.france import endpoints, following, replies
from adapters.france.client import Client, secrets_of
from adapters.france.replies import PublicInvoice
from adapters.messages import Message
from adapters.records import Outcome, Record, Remark, State, Verdict
from adapters.site import Site
from adapters.wire import Reply, Wire

CREDENTIALS = ("piste_client_id", "piste_client_secret", "chorus_login", "chorus_password")
REFUSED = "REJETEE"
_NEED_ATTENTION = ("A_RECYCLER", "SUSPENDUE", REFUSED)
_LAST = (REFUSED, "MISE_EN_PAIEMENT")
_DEPOSIT_REJECTED, _DEPOSIT_LOST = "IN_REJETE", "IN_INCIDENTE"
_DEPOSIT_ENDED = ("IN_INTEGRE", "IN_INTEGRE_PARTIEL", _DEPOSIT_REJECTED, _DEPOSIT_LOST)


class ChorusPro(following.Carrier):
    def __init__(self, site: Site, wire: Wire) -> None:
        client_id, secret, login, password = secrets_of(site, endpoints.CHORUS_PRO, *CREDENTIALS)
        self._client = Client(
            endpoint=endpoints.chorus_pro(site),
            store=site.store,
            wire=wire,
            login={"client_id": client_id, "client_secret": secret, "scope": "openid"},
            headers={"cpro-account": b64encode(f"{login}:{password}".encode()).decode()},
        )

    def probe(self) -> None:
        replies.chorus_refusal(self._search("-"))

    def hand_in(self, record: Record) -> Verdict:
        request = {
            "fichierFlux": b64encode(record.render_pdf()).decode(),
            "nomFichier": f"{record.built.legal_number}.pdf",
            "syntaxeFlux": "IN_DP_E2_CII_FACTURX",
            "avecSignature": False,
        }
        reply = self._post("deposit", "factures/v1/deposer/flux", request)
        details = following.progress(record)
        if refusal := replies.chorus_refusal(reply):
            return Verdict(Outcome.REJECTED, remarks=(refusal,), details=details)
        return following.received(record, {**details, "flow_id": replies.deposit_number(reply)})

    def ask(self, record: Record) -> Verdict:
        """A deposit whose reply was lost cannot be found until it is integrated.

        So it may be made twice. Chorus Pro then rejects the second for its number, and the
        search finds the first.
        """
        details = following.progress(record)
        deposit = None
        if details["flow_id"] and record.state != State.ACCEPTED:
            deposit = self._read_deposit(details["flow_id"])
            if deposit.state not in _DEPOSIT_ENDED:
                return following.received(record, details)
        if invoice := self._find(record):
            return _accepted(record, invoice, details)
        if record.state == State.ACCEPTED:
            return Verdict(Outcome.UNDECIDED, follow_up=following.next_look(record, is_over=False))
        if deposit is None or deposit.state == _DEPOSIT_LOST:
            return Verdict(Outcome.ABSENT, details={**details, "flow_id": ""})
        if deposit.state == _DEPOSIT_REJECTED or deposit.errors:
            remarks = deposit.errors or (
                Remark(deposit.state, Message("Chorus Pro gave no reason.")),
            )
            return Verdict(Outcome.REJECTED, details["flow_id"], remarks, details)
        return following.received(record, details)

    def _read_deposit(self, number: str) -> replies.Deposit:
        path = "transverses/v1/consulterCRDetaille"
        reply = self._post("status", path, {"numeroFluxDepot": number})
        if refusal := replies.chorus_refusal(reply):
            raise Unavailable(
                reply.service,
                Message("Chorus Pro has no report yet: %(reason)s", reason=refusal.message),
            )
        return replies.deposit(reply)

    def _find(self, record: Record) -> PublicInvoice | None:
        found = replies.public_invoices(self._search(record.built.legal_number))
        return next((each for each in found if _is_same(each, record)), None)

    def _search(self, number: str) -> Reply:
        return self._post("search", "factures/v1/rechercher/fournisseur", {"numeroFacture": number})

    def _post(self, operation: str, path: str, body: Facts) -> Reply:
        return self._client.call(operation, path, exact_json.dumps(body))


def _is_same(invoice: PublicInvoice, record: Record) -> bool:
    """Another program of the seller's may have used the number."""
    facts = record.built.facts
    return (
        invoice.number == record.built.legal_number
        and invoice.date in ("", facts["date"])
        and invoice.total in (None, Decimal(facts["total"]))
    )


def _accepted(record: Record, invoice: PublicInvoice, known: Facts) -> Verdict:
    status = invoice.status
    is_new = status != known["status"]
    details = {
        **known,
        "flow_id": invoice.deposit or known["flow_id"],
        "status": status,
        "status_text": status.replace("_", " ").capitalize(),
        "statuses": [*known["statuses"], status] if is_new else known["statuses"],
        "refused": status == REFUSED,
    }
    needs_attention = is_new and status in _NEED_ATTENTION
    remarks = (Remark(status, invoice.comment or status),) if needs_attention else ()
    wait = following.next_look(record, is_over=status in _LAST)
    return Verdict(Outcome.ACCEPTED, str(invoice.id), remarks, details, wait, needs_attention)
