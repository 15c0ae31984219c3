"""Tills that repeat each request under its idempotency key until they have a final answer."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from http.client import HTTPException
from random import Random
from uuid import uuid4

from adapters import exact_json
from benchmarks.clients import Client, Json
from benchmarks.rig import Rig

TILLS = 8
BUDGETS = ("0", "0", "0.3", "1")
PATIENCE_SECONDS = 300
REPLIES_LOST = 0.03
"""The share of replies that never reach their till."""
TRY_AGAIN = (409, 429, 503)


class Shoppers:
    def __init__(self, rig: Rig, seed: int, *, keyed: bool) -> None:
        self.rig, self.seed, self.keyed = rig, seed, keyed
        self.acknowledged: dict[str, Decimal] = {}
        """The total of each invoice that a till was told of, by id."""
        self.acts: Counter[str] = Counter()
        self.faults: list[str] = []
        self.repeats = 0
        self._line = Random(seed)

    def shop(self, sales: int) -> None:
        numbers = iter(range(sales))

        def till(_number: int) -> None:
            with self.rig.client() as client:
                for number in numbers:
                    self._serve_buyer(client, Random(f"{self.seed}/{number}"))

        with ThreadPoolExecutor(TILLS) as pool:
            list(pool.map(till, range(TILLS)))

    def _serve_buyer(self, client: Client, random: Random) -> None:
        shop = random.choice(list(self.rig.shops.values()))
        if (own_sale := shop.load.own_sales.get(shop.name)) and random.random() < 0.1:
            self._post(client, "authorizations", *own_sale(shop.ids), "2")
            return
        price = f"{random.randrange(100, 9999) / 100:.2f}"
        body = shop.sale(to_business=random.random() < 0.2, first_price=price)
        if random.random() < 0.02:
            body["offline"] = {"type": 3}
        budget = random.choice(BUDGETS)
        sale = self._post(client, "sales", "/v1/transactions", body, budget)
        afterthought = random.random()
        if sale and afterthought < 0.04:
            refund = {"items": [{"line_number": 1, "quantity": 1}], "reason": "Devolución"}
            self._post(client, "refunds", f"/v1/transactions/{sale['id']}/refunds", refund, budget)
        elif sale and afterthought < 0.06:
            path = f"/v1/transactions/{sale['id']}/void"
            self._post(client, "voids", path, {"reason": "Error"}, budget)

    def _post(self, client: Client, act: str, path: str, body: Json, budget: str) -> Json | None:
        headers = {"Idempotency_Key": str(uuid4()), "X_Fiscalization_Timeout": budget}
        give_up = time.monotonic() + PATIENCE_SECONDS
        status, content = 0, b""
        while time.monotonic() < give_up:
            try:
                status, content = client.call("POST", path, body, **headers)
            except (OSError, HTTPException):
                status, content = 0, b""
            if self._line.random() < REPLIES_LOST:
                status = 0
            if status in (200, 201):
                return self._note(act, exact_json.loads(content))
            if status and (status not in TRY_AGAIN or (status == 409 and not self.keyed)):
                break
            self.repeats += 1
            if not self.keyed:
                headers["Idempotency_Key"] = str(uuid4())
            time.sleep(0.25)
        self.faults.append(f"POST {path} ended in {status}: {content[:400].decode()}")
        return None

    def _note(self, act: str, reply: Json) -> Json:
        made: Json = reply.get("reversal", reply)
        self.acknowledged[made["id"]] = Decimal(made.get("total_amount") or made["totalAmount"])
        self.acts[act] += 1
        return made
