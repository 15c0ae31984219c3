"""An approved platform's flow API (AFNOR XP Z12-013)."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any
from uuid import uuid4

from sandbox.france import facturx, lifecycle
from sandbox.france.common import Firm, FrenchService
from sandbox.france.facturx import FileFault, Invoice
from sandbox.france.flow_requests import Flow, read_search, read_submission, refusal
from sandbox.france.reports import check_report
from sandbox.messages import Request, Response, json_response
from sandbox.service import route

_RULES = {"B2B": "B2B", "B2BINT": "B2BInt", "B2C": "B2C", "": "B2G"}
_NOT_YET = {"acknowledgement": {"status": "Pending"}, "flowType": "Undefined"}


class Platform(FrenchService):
    @route("POST", "/oauth2/token")
    def platform_token(self, request: Request) -> Response:
        return self.grant_token("platform", request)

    @route("POST", "/flow-service/v1/flows", submission=True)
    def submit_flow(self, request: Request) -> Response:
        firm = self._caller(request)
        info, file = read_submission(request)
        digest = sha256(file).hexdigest()
        receipt = {"sha256": digest, **info, "flowId": str(uuid4()), "submittedAt": self._stamp(0)}
        try:
            self._check_file(firm, file, digest, receipt["sha256"])
            found = self._process(firm, info["flowSyntax"], file, must_reject=request.must_reject)
            outcome: Flow = {**found, "acknowledgement": {"status": "Ok"}}
        except FileFault as fault:
            detail = {"level": "Error", "item": info["name"], "reasonCode": fault.code}
            details = [{**detail, "reasonMessage": str(fault)}]
            outcome = {"acknowledgement": {"status": "Error", "details": details}}
        self._keep(firm["owner"], {**outcome, **receipt, "flowDirection": "Out"}, file)
        return json_response(receipt, 202)

    @route("POST", "/flow-service/v1/flows/search")
    def search_flows(self, request: Request) -> Response:
        owner = self._caller(request)["owner"]
        matches, limit, start = read_search(request)
        own = (
            self._as_of_now(row) for row in self.table("flows").values() if row["owner"] == owner
        )
        found = sorted((f for f in own if f and matches(f)), key=lambda flow: flow["updatedAt"])
        page: dict[str, Any] = {"limit": limit, "results": found[start : start + limit]}
        if self.options["cursors"] and len(found) > start + limit:
            page["nextCursor"] = str(start + limit)
        return json_response(page)

    @route("GET", "/flow-service/v1/flows/(?P<flow_id>[^/]+)")
    def read_flow(self, request: Request, flow_id: str) -> Response:
        owner, row = self._caller(request)["owner"], self.table("flows").get(flow_id)
        flow = self._as_of_now(row) if row and row["owner"] == owner else None
        wanted = request.query.get("docType", "Metadata")
        if flow is None or wanted not in ("Metadata", "Original"):
            raise refusal(404, "NOT_FOUND", "Ce flux ou ce document n'existe pas.")
        if wanted == "Metadata":
            return json_response(flow)
        media_type = "application/pdf" if flow["flowSyntax"] == "Factur-X" else "application/xml"
        return Response(200, b64decode(self.table("files")[flow_id]), media_type)

    def announce(
        self, owner: str, invoice: Mapping[str, Any], status: str, code: str | None, reason: str
    ) -> None:
        if not self.options["statuses"]:
            return
        flow = {
            "flowId": str(uuid4()),
            "name": f"cdar-{status}.xml",
            "flowSyntax": "CDAR",
            "flowType": "CustomerInvoiceLC",
            "flowDirection": "In",
            "submittedAt": self._stamp(self.options["processing_seconds"]),
            "acknowledgement": {"status": "Ok"},
        }
        content = lifecycle.message(invoice, status, code, reason, self.world.now())
        self._keep(owner, flow, content.encode())

    def _caller(self, request: Request) -> Firm:
        firm = self.bearer("platform", request)
        if firm is None:
            raise refusal(401, "UNAUTHORIZED", "Jeton absent, inconnu ou expiré.")
        return firm

    def _check_file(self, firm: Firm, file: bytes, digest: str, declared: str) -> None:
        if not file:
            raise FileFault("EmptyFlow", "Le flux est vide.")
        if digest != declared:
            raise FileFault("ChecksumMismatch", "L'empreinte ne correspond pas au fichier.")
        if f"{firm['owner']}:{digest}" in self.table("digests"):
            raise FileFault("AlreadyExistingFlow", "Ce flux a déjà été reçu.")

    def _process(self, firm: Firm, syntax: str, file: bytes, *, must_reject: bool) -> Flow:
        """What the platform works out about a flow. Raises `FileFault`."""
        if syntax == "FRR":
            flow_type = self._take_report(firm, file, must_reject=must_reject)
            return {"flowType": flow_type, "processingRule": "B2C"}
        if syntax not in ("Factur-X", "CII"):
            raise FileFault("FlowTypeError", f"La syntaxe {syntax} n'est pas simulée.")
        invoice = facturx.read_pdf(file) if syntax == "Factur-X" else facturx.read_xml(file)
        code, reason = self._objection(firm, invoice, must_reject=must_reject)
        self.register(firm, invoice, accepted=code is None)
        if code is None:
            self.table("digests")[f"{firm['owner']}:{sha256(file).hexdigest()}"] = True
        self.announce(firm["owner"], asdict(invoice), "213" if code else "200", code, reason)
        rule = _RULES.get(invoice.treatment, "Undefined")
        return {"flowType": "CustomerInvoice", "processingRule": rule}

    def _objection(
        self, firm: Firm, invoice: Invoice, *, must_reject: bool
    ) -> tuple[str | None, str]:
        if invoice.broken_rules:
            return "REJ_SEMAN", f"Règles non respectées : {', '.join(invoice.broken_rules)}."
        if invoice.seller != firm["siren"]:
            return "REJ_COH", "Le vendeur n'est pas le titulaire du compte."
        if self.holds(firm, invoice):
            return "REJ_UNI", f"La facture {invoice.number} a déjà été déposée."
        if must_reject or invoice.buyer in self.options["unknown_buyers"]:
            return "REJ_ADR", "L'adresse de facturation est absente de l'annuaire."
        return None, ""

    def _take_report(self, firm: Firm, file: bytes, *, must_reject: bool) -> str:
        report = check_report(file, firm["siren"], self.world.schemas.folder_for("france"))
        key = f"{firm['owner']}:{report['flow_type']}:{report['period']}"
        if must_reject:
            raise FileFault("OtherTechnicalError", "La transmission n'a pas pu être traitée.")
        if report["type"] == "IN" and key in self.table("reports"):
            raise FileFault("AlreadyExistingFlow", "Cette période a déjà été transmise.")
        self.table("reports")[key] = {**report, "payload": file.decode()}
        return report["flow_type"]

    def _keep(self, owner: str, flow: Flow, file: bytes) -> None:
        defaults = {
            "flowType": "Undefined",
            "flowProfile": "CIUS" if flow["flowSyntax"] in ("Factur-X", "CII") else "Undefined",
            "processingRule": "Undefined",
            "processingRuleSource": "Computed",
            "updatedAt": self._stamp(self.options["processing_seconds"]),
        }
        row = {"owner": owner, "ready_at": self.ready_at(), "flow": {**defaults, **flow}}
        self.table("flows")[flow["flowId"]] = row
        self.table("files")[flow["flowId"]] = b64encode(file).decode()

    def _as_of_now(self, row: Mapping[str, Any]) -> Flow | None:
        flow: Flow = row["flow"]
        if row["ready_at"] <= self.world.now().timestamp():
            return flow
        is_ours = flow["flowDirection"] == "Out"
        return {**flow, **_NOT_YET, "updatedAt": flow["submittedAt"]} if is_ours else None

    def _stamp(self, seconds_ahead: float) -> str:
        moment = datetime.fromtimestamp(self.world.now().timestamp() + float(seconds_ahead), UTC)
        return moment.isoformat(timespec="microseconds")
