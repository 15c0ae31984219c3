"""The OpenAPI description of what all routes share: errors, headers, paging and security."""

from functools import cache
from inspect import cleandoc
from typing import Any

from drf_spectacular import openapi
from drf_spectacular.drainage import get_override
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from accounts.api.authentication import MERCHANT_HEADER
from accounts.api.claims import REPLAYED_HEADER
from accounts.api.paging import PageSerializer
from accounts.api.problems import MEDIA_TYPE
from accounts.api.serializers import DECIMAL_TEXT, AmountField, StrictSerializer
from accounts.api.views import ApiView

Schema = dict[str, Any]


class FieldErrorSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(help_text="A path such as `items[0].quantity`, or empty.")
    message = serializers.CharField()
    code = serializers.CharField()


class ProblemSerializer(serializers.Serializer[Any]):
    type = serializers.CharField()
    title = serializers.CharField()
    status = serializers.IntegerField()
    detail = serializers.CharField()
    code = serializers.CharField()
    request_id = serializers.CharField()
    errors = FieldErrorSerializer(many=True)  # type: ignore[assignment]
    tax_authority_code = serializers.CharField(required=False)
    tax_authority_message = serializers.CharField(required=False)
    translated_message = serializers.CharField(required=False)
    resolution_steps = serializers.ListField(child=serializers.CharField(), required=False)


class _List(serializers.Serializer[Any]):
    object = serializers.ChoiceField(["list"])
    has_more = serializers.BooleanField()
    url = serializers.CharField()


@cache
def list_of(item: type[serializers.Serializer[Any]]) -> type[serializers.Serializer[Any]]:
    """A page of items. An operation that answers with it also gets the paging parameters."""
    name = item.__name__.removesuffix("Serializer")
    return type(f"{name}ListSerializer", (_List,), {"data": item(many=True)})


_ALWAYS = {
    "400": "Bad input. `errors` names each field.",
    "401": "No key, or an unknown or expired one.",
    "403": "The key is revoked, the account is suspended or cancelled, or this is not allowed.",
    "404": "No such object in this account and mode.",
    "429": "Over the rate limit. Wait for `Retry-After` seconds.",
    "503": "A service that the request needs is not answering. Repeat the request.",
}
_ON_WRITES = {
    "409": "The object's state does not allow it, or the request with this key is still running.",
    "413": "The body is over the limit.",
    "415": "The body's media type is not accepted.",
}
_ON_POST = {"422": "The `Idempotency-Key` was used for another request."}


def _header(description: str, kind: str = "string", *, required: bool = False) -> Schema:
    return {"description": description, "schema": {"type": kind}, "required": required}


_HEADERS = {
    "X-Request-ID": _header("Names this request in logs and audit entries.", required=True),
    "X-Fiscalization-Version": _header("The API's version.", required=True),
    "X-RateLimit-Limit": _header("Requests allowed each minute.", "integer"),
    "X-RateLimit-Remaining": _header("Requests left in this minute.", "integer"),
    "X-RateLimit-Reset": _header("When the next minute starts, in Unix seconds.", "integer"),
}
_IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "minLength": 1, "maxLength": 255},
    OpenApiParameter.HEADER,
    description="A repeat with the same key and body gets the first reply and changes nothing.",
)
_MERCHANT = OpenApiParameter(
    MERCHANT_HEADER,
    {"type": "string", "format": "uuid"},
    OpenApiParameter.HEADER,
    description="For a partner: the merchant's account to act in.",
)


class AutoSchema(openapi.AutoSchema):
    def is_excluded(self) -> bool:
        return not isinstance(self.view, ApiView)

    def get_operation(self, *args: Any, **kwargs: Any) -> Schema | None:
        operation = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
        responses = operation["responses"]
        if self.method == "POST" and (made := responses.get("201") or responses.get("202")):
            responses.setdefault("200", {**made, "description": "A repeat: the first reply."})
        if self.method == "GET" and "application/json" not in responses["200"]["content"]:
            responses.setdefault("409", {"description": "There is no such file, or none yet."})
        problem = {"schema": self.resolve_serializer(ProblemSerializer, "response").ref}
        for status, description in self._refusals().items():
            responses.setdefault(status, {})["description"] = (
                responses.get(status, {}).get("description") or description
            )
        for status, response in responses.items():
            if status >= "400":
                response["content"] = {MEDIA_TYPE: problem}
            response["headers"] = {**self._headers(status), **response.get("headers", {})}
        operation["responses"] = dict(sorted(responses.items()))
        return operation

    def get_description(self) -> str:  # type: ignore[override]
        """The handler's docstring, or the view's if it inherits the handler. Never a base's."""
        view, handler = type(self.view), getattr(self.view, self.method.lower())
        # `extend_schema` copies an inherited handler into the view, but under its old name.
        written_in = (handler.__module__, handler.__qualname__.rpartition(".")[0])
        is_own = written_in == (view.__module__, view.__qualname__)
        return cleandoc((is_own and handler.__doc__) or view.__doc__ or "")

    def get_override_parameters(self) -> list[Any]:
        shared: list[Any] = [_MERCHANT]
        if self.method == "POST":
            shared.append(_IDEMPOTENCY_KEY)
        return [*shared, PageSerializer] if self._is_page() else shared

    def get_auth(self) -> list[Schema]:
        anonymous = self.method in getattr(self.view, "anonymous_methods", ())
        return [{"bearer": []}, {}] if anonymous else [{"bearer": []}]

    def _is_list_view(self, serializer: Any = None) -> bool:
        """True only for naming the operation: a page is an object, not an array."""
        return self._is_page() if serializer is None else super()._is_list_view(serializer)

    def _is_page(self) -> bool:
        replies = self.get_response_serializers()
        reply = replies.get(200) if isinstance(replies, dict) else replies
        return self.method == "GET" and isinstance(reply, type) and issubclass(reply, _List)

    def _refusals(self) -> dict[str, str]:
        writes = _ON_WRITES if self.method != "GET" else {}
        return {**_ALWAYS, **writes, **(_ON_POST if self.method == "POST" else {})}

    def _headers(self, status: str) -> Schema:
        headers = dict(_HEADERS)
        if status in ("409", "429", "503"):
            headers["Retry-After"] = _header(
                "Seconds to wait.", "integer", required=status == "429"
            )
        if self.method == "POST" and status in ("200", "400"):
            headers[REPLAYED_HEADER] = _header("`true` when this is an earlier request's reply.")
        if status == "200" and self._is_page():
            headers["Link"] = _header("The `next`, `prev` and `first` pages.", required=True)
        return headers

    def _map_serializer_field(self, field: Any, direction: Any, *args: Any, **kwargs: Any) -> Any:
        schema = super()._map_serializer_field(field, direction, *args, **kwargs)
        if isinstance(field, AmountField) and direction == "request":
            # `pattern` holds for strings only, and the bounds for numbers only.
            schema.pop("format", None)
            kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
            schema.update(type=[*kinds, "string"], pattern=rf"^\s*{DECIMAL_TEXT}\s*$")
        return schema

    def _get_serializer_field_meta(self, field: Any, direction: Any) -> Any:
        meta = super()._get_serializer_field_meta(field, direction)
        owner = getattr(field, "parent", None)
        in_body = direction == "request" and self.method != "GET"
        if (
            in_body
            and isinstance(owner, StrictSerializer)
            and not (field.required or owner.partial)
        ):
            meta["nullable"] = True
        return meta

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)
        # drf-spectacular falls back on the docstring of a base class.
        if not (type(serializer).__doc__ or get_override(serializer, "description")):
            schema.pop("description", None)
        if isinstance(serializer, StrictSerializer) and direction == "request":
            schema["additionalProperties"] = False
        return schema
