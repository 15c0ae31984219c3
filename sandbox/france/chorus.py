"""Chorus Pro behind the PISTE gateway.

Its `codeRetour` values other than 0 are not published, so every failure here is 1.
"""

from base64 import b64decode
from decimal import Decimal
from typing import Any

from sandbox.france import facturx
from sandbox.france.common import Firm, FrenchService
from sandbox.france.facturx import FileFault, Invoice
from sandbox.messages import Refusal, Request, Response, json_response
from sandbox.service import route

SYNTAX = "IN_DP_E2_CII_FACTURX"
LONGEST_NUMBER = 20
_SUCCESS = {"codeRetour": 0, "libelle": "GCU_MSG_01_000"}


class ChorusPro(FrenchService):
    @route("POST", "/api/oauth/token")
    def piste_token(self, request: Request) -> Response:
        return self.grant_token("piste", request, scope="openid")

    @route("POST", "/cpro/factures/v1/deposer/flux", submission=True)
    def deposit(self, request: Request) -> Response:
        firm, body = self._open(request)
        try:
            file, name = b64decode(body["fichierFlux"], validate=True), body["nomFichier"]
        except (LookupError, ValueError, TypeError):
            raise _failure("Le fichier ou son nom est absent ou illisible.") from None
        if body.get("syntaxeFlux") != SYNTAX or body.get("avecSignature") is not False:
            raise _failure("La syntaxe du flux ou sa signature n'est pas prise en charge.")
        deposits = self.table("deposits")
        number = f"CPP{len(deposits) + 1:022d}"
        report = self._integrate(firm, file, number, must_reject=request.must_reject)
        row = {"owner": firm["owner"], "ready_at": self.ready_at()}
        deposits[number] = {**row, "report": {**report, "nomFichier": name}}
        receipt = {"numeroFluxDepot": number, "dateDepot": f"{self.world.now():%Y-%m-%d}"}
        return json_response({**_SUCCESS, **receipt, "syntaxeFlux": SYNTAX})

    @route("POST", "/cpro/transverses/v1/consulterCRDetaille")
    def read_deposit(self, request: Request) -> Response:
        firm, body = self._open(request)
        row = self.table("deposits").get(str(body.get("numeroFluxDepot")))
        if row is None or row["owner"] != firm["owner"]:
            raise _failure("Le flux n'existe pas.")
        waiting = {"etatCourantDepotFlux": "IN_EN_ATTENTE_TRAITEMENT_CPP"}
        return json_response({**_SUCCESS, **(row["report"] if self._is_ready(row) else waiting)})

    @route("POST", "/cpro/factures/v1/rechercher/fournisseur")
    def search_invoices(self, request: Request) -> Response:
        firm, body = self._open(request)
        wanted = {name: body[name] for name in ("numeroFacture", "numeroFluxDepot") if name in body}
        found = [
            {**row["chorus"], "montantTTC": Decimal(row["invoice"]["total"])}
            for row in self.documents.values()
            if (row["owner"], row["state"]) == (firm["owner"], "accepted")
            and "chorus" in row
            and self._is_ready(row)
            and wanted.items() <= row["chorus"].items()
        ]
        return json_response({**_SUCCESS, "listeFactures": found})

    def _open(self, request: Request) -> tuple[Firm, dict[str, Any]]:
        try:
            account = b64decode(request.headers.get("cpro-account", "")).decode()
        except ValueError:
            account = ""
        login, _, password = account.partition(":")
        firm = self.log_in("chorus", login, password)
        if firm is None or self.bearer("piste", request) is None:
            raise Refusal(Response(401))
        if request.headers.get_content_type() != "application/json":
            raise Refusal(Response(415))
        try:
            return firm, dict(request.json())
        except (ValueError, TypeError):
            raise Refusal(Response(400)) from None

    def _is_ready(self, row: dict[str, Any]) -> bool:
        return bool(row["ready_at"] <= self.world.now().timestamp())

    def _integrate(
        self, firm: Firm, file: bytes, number: str, *, must_reject: bool
    ) -> dict[str, Any]:
        rejected = {"etatCourantDepotFlux": "IN_REJETE"}
        try:
            invoice = facturx.read_pdf(file)
        except FileFault as fault:
            return {**rejected, "listeErreurTechnique": [{"libelleErreur": str(fault)}]}
        errors = self._errors(firm, invoice, must_reject=must_reject)
        listed = {
            "identifiantFactureCPP": int(number[3:]),
            "numeroFacture": invoice.number,
            "numeroFluxDepot": number,
            "dateFacture": f"{invoice.date[:4]}-{invoice.date[4:6]}-{invoice.date[6:]}",
            "codeDestinataire": invoice.buyer_siret,
            "statut": "MISE_A_DISPOSITION",
        }
        self.register(firm, invoice, accepted=not errors, chorus=listed, ready_at=self.ready_at())
        if errors:
            listing = [{"numeroDP": invoice.number, "libelleErreurDP": each} for each in errors]
            return {**rejected, "listeErreurDP": listing}
        return {"etatCourantDepotFlux": "IN_INTEGRE"}

    def _errors(self, firm: Firm, invoice: Invoice, *, must_reject: bool) -> list[str]:
        siret, options = invoice.buyer_siret, self.options
        is_unknown = must_reject or not siret or invoice.buyer in options["unknown_buyers"]
        faults = {
            f"Règles non respectées : {', '.join(invoice.broken_rules)}.": invoice.broken_rules,
            "Le fournisseur n'est pas rattaché au compte.": invoice.seller != firm["siren"],
            "Le numéro dépasse 20 caractères.": len(invoice.number) > LONGEST_NUMBER,
            "Ce numéro de facture existe déjà.": self.holds(firm, invoice),
            "Le mode de paiement est obligatoire.": not invoice.payment_means,
            "Le destinataire est inconnu.": is_unknown,
            "Le code service est obligatoire.": siret in options["service_code_required"]
            and not invoice.service_code,
            "Le numéro d'engagement est obligatoire.": siret in options["commitment_required"]
            and not invoice.commitment,
        }
        return [text for text, applies in faults.items() if applies]


def _failure(text: str) -> Refusal:
    return Refusal(json_response({"codeRetour": 1, "libelle": text}))
