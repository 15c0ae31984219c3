"""A till that loses no sale and doubles none, in the standard library alone.

    python examples/till.py .fiscal/demo.json

Each sale is written to disk with its idempotency key before it is sent. Whatever is still there
at the next start was never acknowledged, and is synced in a batch.
"""

import json
import os
import sys
import time
import urllib.error
import urllib.request
from datetime import UTC, datetime
from http.client import HTTPException
from pathlib import Path
from typing import Any
from uuid import uuid4

Json = dict[str, Any]

BUDGET_SECONDS = 3
PAUSES = (0.5, 2, 0)
BATCH_SIZE = 500


class Till:
    def __init__(self, base_url: str, api_key: str, location_id: str, folder: Path) -> None:
        self.base_url, self.api_key, self.location_id = base_url, api_key, location_id
        self.unsent, self.refused = folder / "unsent", folder / "refused"
        self.unsent.mkdir(parents=True, exist_ok=True)
        self.refused.mkdir(exist_ok=True)

    def sell(self, items: list[Json]) -> Json | None:
        """The transaction to print, or None if Fiscal cannot be reached: `sync` sends it later."""
        sale = {
            "location_id": self.location_id,
            "timestamp": datetime.now(UTC).isoformat(),
            "payment_method": "cash",
            "items": items,
        }
        key = str(uuid4())
        self._keep(key, sale)
        for pause in PAUSES:
            status, reply = self._post("/v1/transactions", sale, {"Idempotency-Key": key})
            if self._close(key, status):
                if status >= 400:
                    raise ValueError(reply["detail"])
                return reply
            time.sleep(pause)
        return None

    def sync(self) -> int:
        """Send what is unacknowledged, unchanged, so that a sale which did arrive is recognised."""
        files = sorted(self.unsent.glob("*.json"), key=os.path.getmtime)[:BATCH_SIZE]
        sales = [{**json.loads(file.read_text()), "idempotency_key": file.stem} for file in files]
        if not sales:
            return 0
        status, reply = self._post("/v1/transactions/batch", {"transactions": sales}, {}, wait=120)
        results = reply["data"] if status == 200 else []
        return sum(self._close(each["idempotency_key"], each["status_code"]) for each in results)

    def _keep(self, key: str, sale: Json) -> None:
        partial = self.unsent / f"{key}.part"
        with partial.open("w") as file:
            json.dump(sale, file)
            file.flush()
            os.fsync(file.fileno())
        partial.rename(self.unsent / f"{key}.json")

    def _close(self, key: str, status: int) -> bool:
        """Whether the answer is final. A refused sale is set aside for a person."""
        file = self.unsent / f"{key}.json"
        if status in (200, 201):
            file.unlink()
        elif status in (400, 404, 422):
            file.rename(self.refused / file.name)
        return not file.exists()

    def _post(
        self, path: str, body: Json, headers: dict[str, str], wait: float = BUDGET_SECONDS + 2
    ) -> tuple[int, Json]:
        """Status 0 means that there was no answer, so the sale may or may not be stored."""
        headers = {
            "Authorization": f"Bearer {self.api_key}",
            "Content-Type": "application/json",
            "X-Fiscalization-Timeout": str(BUDGET_SECONDS),
            **headers,
        }
        request = urllib.request.Request(self.base_url + path, json.dumps(body).encode(), headers)
        try:
            with urllib.request.urlopen(request, timeout=wait) as reply:
                return reply.status, json.load(reply)
        except urllib.error.HTTPError as refusal:
            is_ours = refusal.headers.get_content_type() == "application/problem+json"
            return (refusal.code, json.load(refusal)) if is_ours else (0, {})
        except (OSError, HTTPException, ValueError):
            return 0, {}


def main(demo_file: Path) -> None:
    demo = json.loads(demo_file.read_text())
    location = demo["locations"]["el_salvador"]["id"]
    till = Till(demo["base_url"], demo["api_key"], location, demo_file.parent / "till")
    print(f"Synced {till.sync()} earlier sales.")
    # Amounts go as decimal strings, so that no float ever rounds them.
    espresso = {"description": "Espresso", "quantity": 1, "unit_price": "2.50", "tax_rate": "0.13"}
    if sale := till.sell([espresso]):
        print(sale["status"], sale["total_amount"], sale["fiscal_data"]["qr_code_raw"])
    else:
        print("Fiscal is unreachable. The sale is kept; run this again to sync it.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
