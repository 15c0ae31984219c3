"""The French services under one name: an approved platform, and Chorus Pro behind PISTE."""

from secrets import token_urlsafe
from typing import Any

from sandbox.france.chorus import ChorusPro
from sandbox.france.platform import Platform
from sandbox.messages import Request, Response, json_response
from sandbox.service import route


class France(Platform, ChorusPro):
    name = "france"
    default_options = {
        "processing_seconds": 0,  # How long a flow or a deposit stays pending.
        "token_seconds": 3600,
        "cursors": True,  # False pages as version 1.2 of the flow API does.
        "statuses": True,  # False: the platform passes on no lifecycle messages.
        "unknown_buyers": [],  # SIRENs that are in no directory.
        "service_code_required": [],  # SIRETs of public bodies that demand one.
        "commitment_required": [],
    }

    @route("POST", "/enrol", control=True)
    def enrol(self, request: Request) -> Response:
        """Several tenants may use one SIREN, so each organization has its own documents."""
        wanted = request.json()
        firm = {"siren": wanted["siren"], "owner": wanted.get("organization", wanted["siren"])}
        pairs = {
            "platform": ("platform_client_id", "platform_client_secret"),
            "piste": ("piste_client_id", "piste_client_secret"),
            "chorus": ("chorus_login", "chorus_password"),
        }
        issued = {}
        for realm, (id_name, secret_name) in pairs.items():
            issued[id_name], issued[secret_name] = token_urlsafe(12), token_urlsafe(24)
            self.table("logins")[f"{realm}:{issued[id_name]}"] = {
                **firm,
                "secret": issued[secret_name],
            }
        return json_response(issued)

    @route("POST", "/statuses", control=True)
    def set_status(self, request: Request) -> Response:
        """Play the buyer: `key`, `status` (such as 210 or REJETEE), `reason_code`, `reason`."""
        wanted = request.json()
        status, reason = str(wanted["status"]), wanted.get("reason", "")
        matches = [(k, row) for k, row in self.documents.items() if row["key"] == wanted["key"]]
        for key, row in matches:
            if "chorus" in row:
                changes = {"statut": status, "commentaireEtatCourant": reason}
                self.documents[key] = {**row, "chorus": {**row["chorus"], **changes}}
            else:
                self.announce(
                    row["owner"], row["invoice"], status, wanted.get("reason_code"), reason
                )
        return json_response({"changed": len(matches)}, 200 if matches else 404)

    @route("GET", "/reports", control=True)
    def list_reports(self, request: Request) -> Response:
        return json_response(list(self.table("reports").values()))

    def list_documents(self) -> list[dict[str, Any]]:
        names = ("key", "state", "payload")
        return [{name: row[name] for name in names} for row in self.documents.values()]
