"""Customers, subscriptions, one metered price, its meter, and the customer portal.

It takes any `sk_test_` key. Error texts are our own, except that for a repeated identifier.
"""

import json
import re
import secrets
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

from sandbox.messages import Refusal, Request, Response, json_response
from sandbox.service import Service, route
from sandbox.world import World

PRICE, METER, EVENT_NAME = "price_sandbox", "mtr_sandbox", "fiscal_sales"
DAY = 24 * 3600
STATUSES = (
    "incomplete",
    "incomplete_expired",
    "trialing",
    "active",
    "past_due",
    "unpaid",
    "paused",
    "canceled",
)

Form = dict[str, str]
Json = dict[str, Any]


class Stripe(Service):
    name = "stripe"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.customers = self.table("customers")
        self.subscriptions = self.table("subscriptions")
        self.replies = self.table("replies")

    @route("POST", "/v1/customers")
    def create_customer(self, request: Request) -> Response:
        def create(form: Form) -> Json:
            fields = {"name": form.get("name"), "email": form.get("email")}
            customer = {"id": _new_id("cus"), "object": "customer", **fields}
            self.customers[str(customer["id"])] = customer
            return customer

        return self._post(request, r"name|email|metadata\[\w+\]", create)

    @route("POST", "/v1/subscriptions")
    def create_subscription(self, request: Request) -> Response:
        def create(form: Form) -> Json:
            if _required(form, "items[0][price]") != PRICE:
                raise _missing("price", 400)
            subscription: Json = {
                "id": _new_id("sub"),
                "object": "subscription",
                "customer": self._customer(form),
                "created": self._now(),
                "status": "active",
                "cancel_at_period_end": False,
            }
            self.subscriptions[subscription["id"]] = subscription
            return subscription

        # A metered item takes no quantity.
        return self._post(request, r"customer|items\[0\]\[price\]", create)

    @route("POST", r"/v1/subscriptions/(?P<id>\w+)")
    def update_subscription(self, request: Request, id: str) -> Response:
        def update(form: Form) -> Json:
            if id not in self.subscriptions:
                raise _missing("subscription", 404)
            if self.subscriptions[id]["status"] == "canceled":
                raise _error(400, "A canceled subscription cannot be changed.")
            ends = _required(form, "cancel_at_period_end") == "true"
            changed = self.subscriptions[id] = {
                **self.subscriptions[id],
                "cancel_at_period_end": ends,
            }
            return changed

        return self._post(request, "cancel_at_period_end", update)

    @route("GET", "/v1/subscriptions")
    def list_subscriptions(self, request: Request) -> Response:
        _authenticate(request)
        customer, everything = (
            self._customer(dict(request.query)),
            request.query.get("status") == "all",
        )
        held = [
            each
            for each in self.subscriptions.values()
            if each["customer"] == customer and (everything or each["status"] != "canceled")
        ]
        return _listing(request, held[::-1])

    @route("GET", r"/v1/prices/(?P<id>\w+)")
    def get_price(self, request: Request, id: str) -> Response:
        _authenticate(request)
        if id != PRICE:
            raise _missing("price", 404)
        recurring = {"interval": "month", "usage_type": "metered", "meter": METER}
        return json_response({"id": PRICE, "object": "price", "recurring": recurring})

    @route("GET", f"/v1/billing/meters/{METER}")
    def get_meter(self, request: Request) -> Response:
        _authenticate(request)
        meter = {
            "id": METER,
            "object": "billing.meter",
            "event_name": EVENT_NAME,
            "default_aggregation": {"formula": "sum"},
            "customer_mapping": {"type": "by_id", "event_payload_key": "stripe_customer_id"},
            "value_settings": {"event_payload_key": "value"},
        }
        return json_response(meter)

    @route("POST", "/v1/billing/meter_events", submission=True)
    def create_meter_event(self, request: Request) -> Response:
        def create(form: Form) -> Json:
            if request.must_reject or _required(form, "event_name") != EVENT_NAME:
                raise _error(400, "No active meter has this event_name.")
            identifier = form.get("identifier") or _new_id("mev")
            if any(
                row["identifier"] == identifier and row["received"] > self._now() - DAY
                for row in self.documents.values()
            ):
                raise _error(400, f"An event already exists with identifier {identifier}.")
            timestamp = _number(form, "timestamp") if "timestamp" in form else self._now()
            if not self._now() - 35 * DAY <= timestamp <= self._now() + 300:
                raise _error(400, "timestamp must lie between 35 days ago and 5 minutes ahead.")
            event = {
                "identifier": identifier,
                "timestamp": timestamp,
                "received": self._now(),
                "customer": _required(form, "payload[stripe_customer_id]"),
                "value": _number(form, "payload[value]"),
            }
            key = identifier if identifier not in self.documents else _new_id(identifier)
            self.documents[key] = {"state": "accepted", "payload": request.body.decode(), **event}
            return {
                "object": "billing.meter_event",
                "identifier": identifier,
                "timestamp": timestamp,
            }

        return self._post(request, r"event_name|identifier|timestamp|payload\[\w+\]", create)

    @route("GET", f"/v1/billing/meters/{METER}/event_summaries")
    def summarize(self, request: Request) -> Response:
        _authenticate(request)
        query = dict(request.query)
        customer, start, end = (
            self._customer(query),
            _number(query, "start_time"),
            _number(query, "end_time"),
        )
        if start % 60 or end % 60:
            raise _error(400, "start_time and end_time must be aligned with minute boundaries.")
        total = sum(
            row["value"]
            for row in self.documents.values()
            if row["customer"] == customer and start <= row["timestamp"] < end
        )
        summary = {"object": "billing.meter_event_summary", "aggregated_value": float(total)}
        return _listing(request, [{**summary, "start_time": start, "end_time": end}])

    @route("POST", "/v1/billing_portal/sessions")
    def create_portal_session(self, request: Request) -> Response:
        def create(form: Form) -> Json:
            session = {"id": _new_id("bps"), "customer": self._customer(form)}
            url = f"http://{request.headers['Host']}/stripe/portal/{session['id']}"
            return {**session, "object": "billing_portal.session", "url": url}

        return self._post(request, "customer|return_url", create)

    @route("GET", r"/portal/\w+")
    def show_portal(self, request: Request) -> Response:
        return Response(200, b"The sandbox's stand-in for Stripe's customer portal.")

    @route("GET", "/subscriptions", control=True)
    def show_subscriptions(self, request: Request) -> Response:
        return json_response(
            {
                "customers": list(self.customers.values()),
                "subscriptions": list(self.subscriptions.values()),
            }
        )

    @route("PUT", r"/subscriptions/(?P<id>\w+)", control=True)
    def set_status(self, request: Request, id: str) -> Response:
        """Plays a failed or a made payment, with `{"status": …}`."""
        status = request.json()["status"]
        if status not in STATUSES:
            raise ValueError(f"status must be one of {', '.join(STATUSES)}")
        self.subscriptions[id] = {**self.subscriptions[id], "status": status}
        return json_response(self.subscriptions[id])

    def _post(self, request: Request, known: str, act: Callable[[Form], Json]) -> Response:
        """An `Idempotency-Key` replays its first success for 24 hours."""
        _authenticate(request)
        form = dict(parse_qsl(request.body.decode(errors="replace"), keep_blank_values=True))
        if unknown := [name for name in form if not re.fullmatch(known, name)]:
            raise _error(400, f"Unknown parameter: {unknown[0]}", code="parameter_unknown")
        key, asked = request.headers.get("Idempotency-Key"), json.dumps([request.path, form])
        earlier = self.replies.get(key) if key else None
        if earlier and earlier["at"] > self._now() - DAY:
            if earlier["asked"] != asked:
                raise _error(400, "This key came with other parameters.", type="idempotency_error")
            return json_response(earlier["reply"])
        reply = act(form)
        if key:
            self.replies[key] = {"at": self._now(), "asked": asked, "reply": reply}
        return json_response(reply)

    def _customer(self, form: Form) -> str:
        if _required(form, "customer") not in self.customers:
            raise _missing("customer", 400)
        return form["customer"]

    def _now(self) -> int:
        return int(self.world.now().timestamp())


def _authenticate(request: Request) -> None:
    if not request.headers.get("Authorization", "").startswith("Bearer sk_test_"):
        raise _error(401, "The sandbox takes test keys only.")


def _required(form: Form, name: str) -> str:
    if not form.get(name):
        raise _error(400, f"Missing parameter: {name}", code="parameter_missing")
    return form[name]


def _number(form: Form, name: str) -> int:
    if not _required(form, name).isdecimal():
        raise _error(400, f"{name} must be a whole number.", code="parameter_invalid_integer")
    return int(form[name])


def _listing(request: Request, rows: list[Json]) -> Response:
    return json_response({"object": "list", "data": rows, "has_more": False, "url": request.path})


def _missing(kind: str, status: int) -> Refusal:
    return _error(status, f"No such {kind}.", code="resource_missing")


def _error(status: int, message: str, **more: str) -> Refusal:
    error = {"type": "invalid_request_error", "message": message, **more}
    return Refusal(json_response({"error": error}, status))


def _new_id(prefix: str) -> str:
    return f"{prefix}_{secrets.token_hex(7)}"
