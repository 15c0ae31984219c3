"""The flow API of an approved platform (AFNOR XP Z12-013, versions 1.2 and 1.3)."""

import threading
from collections.abc import Iterator
from datetime import datetime
from urllib.parse import quote

from urllib3 import encode_multipart_formdata

from adapters import exact_json
from adapters.document import Facts
from adapters.errors import SetupProblem
from adapters.france import endpoints, replies
from adapters.france.client import Client, secrets_of
from adapters.france.replies import Flow, Status
from adapters.france.signing import sha256
from adapters.messages import Message
from adapters.printing import File
from adapters.records import Remark
from adapters.site import Site
from adapters.wire import Wire

PAGE_SIZE = 100
MOST_PAGES = 20
CREDENTIALS = ("platform_client_id", "platform_client_secret")

# A status names its invoice only inside its file, so every open invoice has to read every
# message. Messages never change, which lets a process fetch each one once.
_MESSAGES_KEPT = 5000
_messages: dict[tuple[str, str], list[Status]] = {}
_messages_lock = threading.Lock()


class Flows:
    def __init__(self, site: Site, wire: Wire) -> None:
        self._site = site
        endpoint = endpoints.platform(site)
        client_id, secret = secrets_of(site, endpoint.service, *CREDENTIALS)
        organization = site.config.get("platform_organization_id")
        self._client = Client(
            endpoint=endpoint,
            store=site.store,
            wire=wire,
            login={"client_id": client_id, "client_secret": secret},
            headers={"Organization-Id": organization} if organization else {},
        )

    def submit(self, file: File, tracking_id: str, syntax: str, rule: str) -> Flow | Remark:
        """The new flow, or why the request was refused."""
        info = {
            "name": file.name,
            "flowSyntax": syntax,
            "trackingId": tracking_id,
            "sha256": sha256(file.content),
        }
        # Not every platform takes this field yet, and each can work it out.
        if self._site.operator.flag(endpoints.platform_setting(self._site, "PROCESSING_RULE")):
            info["processingRule"] = rule
        body, media_type = encode_multipart_formdata(
            {
                "flowInfo": (None, exact_json.dumps(info), "application/json"),  # type: ignore[dict-item]
                "file": (file.name, file.content, file.media_type),
            }
        )
        reply = self._client.call("submit", "v1/flows", body, media_type)
        if reply.status == 404:
            raise SetupProblem(
                reply.service, Message("The platform has no flow API at the address set.")
            )
        if reply.status in (400, 413, 422):
            return replies.platform_refusal(reply)
        return replies.flow(reply)

    def read(self, flow_id: str) -> Flow:
        return replies.flow(self._client.call("status", f"v1/flows/{quote(flow_id, safe='')}"))

    def find(self, tracking_id: str) -> Flow | None:
        """A tracking id is no idempotency key: of several flows, the one that got furthest."""
        found, _cursor = self.search({"trackingId": tracking_id, "flowDirection": ["Out"]})
        ours = [each for each in found if each.tracking_id in (tracking_id, "")]
        progress = {"Ok": 0, "Error": 2}
        return min(ours, key=lambda each: progress.get(each.acknowledgement, 1), default=None)

    def search(self, where: Facts, cursor: str = "") -> tuple[list[Flow], str]:
        query = {"where": where, "limit": PAGE_SIZE, **({"cursor": cursor} if cursor else {})}
        reply = self._client.call("search", "v1/flows/search", exact_json.dumps(query))
        return replies.flows(reply)

    def messages(self, after: datetime) -> Iterator[tuple[Flow, list[Status]]]:
        """The lifecycle messages about the company's invoices, oldest first."""
        where = {"flowType": ["CustomerInvoiceLC"], "flowDirection": ["In"]}
        cursor = ""
        for _page in range(MOST_PAGES):
            found, cursor = self.search({**where, "updatedAfter": after}, cursor)
            for flow in sorted(found, key=lambda each: each.updated_at):
                if flow.acknowledgement != "Error":
                    yield flow, self._statuses(flow.id)
            if not cursor:
                if len(found) < PAGE_SIZE:
                    return
                # Version 1.2 has no cursor.
                after = max(each.updated_at for each in found)

    def _statuses(self, flow_id: str) -> list[Status]:
        key = (self._site.company_id, flow_id)
        statuses = _messages.get(key)
        if statuses is None:
            path = f"v1/flows/{quote(flow_id, safe='')}?docType=Original"
            statuses = replies.statuses(self._client.call("lifecycle", path))
            with _messages_lock:
                _messages[key] = statuses
                if len(_messages) > _MESSAGES_KEPT:
                    del _messages[next(iter(_messages))]
        return statuses
