"""The tour's side of the wire: the public API as a till uses it, and the sandbox's controls."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any
from uuid import uuid4

import requests

from adapters.registry import regime_class
from fiscal_project.regimes import TOUR

TIMEOUT_SECONDS = 60

Json = dict[str, Any]


class TourError(Exception):
    pass


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise TourError(otherwise)


def sale_body(location_id: str, now: datetime) -> Json:
    rate = float(regime_class(TOUR.regime).profile.samples[TOUR.sample].standard_rate)
    return {
        "location_id": location_id,
        "timestamp": f"{now:%Y-%m-%dT%H:%M:%SZ}",
        "payment_method": "card",
        "items": [{"description": "Espresso", "quantity": 1, "unit_price": 2.5, "tax_rate": rate}],
    }


class Client:
    def __init__(self, base_url: str, **headers: str) -> None:
        self._base_url = base_url
        self._session = requests.Session()
        self._session.trust_env = False
        self._session.headers.update(headers)

    def call(self, method: str, path: str, *, status: int = 200, **options: Any) -> Any:
        url = f"{self._base_url}{path}"
        try:
            reply = self._session.request(method, url, timeout=TIMEOUT_SECONDS, **options)
        except requests.RequestException as error:
            raise TourError(f"{method} {path} got no reply: {error}") from error
        if reply.status_code != status:
            raise TourError(f"{method} {path} answered {reply.status_code}: {reply.text[:500]}")
        return reply.json()

    def close(self) -> None:
        self._session.close()


class Till(Client):
    def __init__(self, base_url: str, key: str, location_id: str) -> None:
        super().__init__(base_url, Authorization=f"Bearer {key}")
        self.location_id = location_id

    def sell(self) -> Json:
        body = sale_body(self.location_id, datetime.now(UTC))
        headers = {"Idempotency-Key": str(uuid4())}
        sale: Json = self.call("POST", "/v1/transactions", status=201, json=body, headers=headers)
        return sale

    def sales(self, **filters: str) -> list[Json]:
        return list(self.listing("/v1/transactions", location_id=self.location_id, **filters))

    def listing(self, path: str, **filters: str) -> Iterator[Json]:
        query = {"limit": "100", **filters}
        while True:
            page = self.call("GET", path, params=query)
            yield from page["data"]
            if not page["has_more"]:
                return
            query["starting_after"] = page["data"][-1]["id"]


class Sandbox(Client):
    def set_mode(self, service: str, mode: str) -> None:
        self.call("PUT", f"/_control/{service}", json={"mode": mode})

    def accepted(self, service: str) -> set[str]:
        documents = self.call("GET", f"/_control/{service}/documents")
        return {each["key"] for each in documents if each["state"] == "accepted"}

    def vouchers(self) -> list[str]:
        """The body of each voucher that e-conomic holds."""
        documents = self.call("GET", "/_control/economic/documents")
        return [each["payload"] for each in documents if each["state"] == "accepted"]
