"""What the platform and Chorus Pro share: OAuth 2 tokens and the register of invoices."""

from dataclasses import asdict
from secrets import compare_digest, token_urlsafe
from typing import Any
from urllib.parse import parse_qsl

from sandbox.france.facturx import Invoice
from sandbox.messages import Request, Response, json_response
from sandbox.service import Service

Firm = dict[str, Any]
"""`siren`, and the `owner` under which its documents are kept."""


class FrenchService(Service):
    def grant_token(self, realm: str, request: Request, scope: str | None = None) -> Response:
        is_form = request.headers.get_content_type() == "application/x-www-form-urlencoded"
        form = dict(parse_qsl(request.body.decode(errors="replace"))) if is_form else {}
        if form.get("grant_type") != "client_credentials":
            return json_response({"error": "unsupported_grant_type"}, 400)
        firm = self.log_in(realm, form.get("client_id", ""), form.get("client_secret", ""))
        if firm is None:
            return json_response({"error": "invalid_client"}, 401)
        if scope and form.get("scope") != scope:
            return json_response({"error": "invalid_scope"}, 400)
        token, seconds = token_urlsafe(24), self.options["token_seconds"]
        expires = self.world.now().timestamp() + seconds
        self.table("tokens")[f"{realm}:{token}"] = {**firm, "expires": expires}
        return json_response({"access_token": token, "token_type": "Bearer", "expires_in": seconds})

    def log_in(self, realm: str, name: str, secret: str) -> Firm | None:
        known = self.table("logins").get(f"{realm}:{name}")
        if known is None or not compare_digest(known["secret"].encode(), secret.encode()):
            return None
        return {"siren": known["siren"], "owner": known["owner"]}

    def bearer(self, realm: str, request: Request) -> Firm | None:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        firm = self.table("tokens").get(f"{realm}:{token}") if scheme == "Bearer" else None
        return firm if firm and firm["expires"] > self.world.now().timestamp() else None

    def ready_at(self) -> float:
        return self.world.now().timestamp() + float(self.options["processing_seconds"])

    def holds(self, firm: Firm, invoice: Invoice) -> bool:
        """A number is unique per seller and year."""
        return bool(self.documents.get(_place(firm, invoice), {}).get("state") == "accepted")

    def register(self, firm: Firm, invoice: Invoice, *, accepted: bool, **facts: Any) -> None:
        if self.holds(firm, invoice):
            return
        summary = asdict(invoice)
        self.documents[_place(firm, invoice)] = {
            "key": f"{invoice.seller}-{invoice.number}",
            "state": "accepted" if accepted else "rejected",
            "payload": summary.pop("xml"),
            "owner": firm["owner"],
            "invoice": summary,
            **facts,
        }


def _place(firm: Firm, invoice: Invoice) -> str:
    return f"{firm['owner']}:{invoice.date[:4]}:{invoice.number}"
