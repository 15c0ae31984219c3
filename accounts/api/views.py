"""The base of every API view."""

import logging
from collections.abc import Callable, Collection, Sequence
from typing import Any, ClassVar, TypeVar
from uuid import UUID

from django.db import Error as DatabaseFailure
from django.db.models import Model, QuerySet
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from rest_framework.generics import GenericAPIView
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from accounts import request_context
from accounts.actors import Actor
from accounts.api import authentication, paging, parsing
from accounts.api.problems import ApiProblem
from accounts.api.serializers import validated
from accounts.errors import NotFound
from adapters.errors import Problem, refuse

Row = TypeVar("Row", bound=Model)

logger = logging.getLogger(__name__)


class ApiView(GenericAPIView[Any]):
    """Authenticates, limits and checks a request before its handler runs."""

    max_body_bytes: ClassVar[int] = parsing.MAX_BODY_BYTES
    open_to_suspended: ClassVar[bool] = False

    actor: Actor
    _caller: authentication.Caller | None = None

    @property
    def account_id(self) -> UUID:
        assert self.actor.account_id, "Only sign-up is open to a caller with no account."
        return self.actor.account_id

    @property
    def live(self) -> bool:
        return bool(self.actor.live)

    def parse(
        self, serializer: type[Serializer[Any]], *, partial: bool | None = None
    ) -> dict[str, Any]:
        """The checked body. In a PATCH every field is optional and no default applies."""
        data = self.request.data
        if isinstance(data, QueryDict):
            data = _single_values(data)
        partial = self.request.method == "PATCH" if partial is None else partial
        return validated(serializer, data, partial=partial)

    def parse_query(self, serializer: type[Serializer[Any]]) -> dict[str, Any]:
        """The checked query string, without the paging parameters."""
        query = _single_values(self.request.query_params)
        return validated(serializer, _without(query, paging.PAGE_PARAMETERS))

    def find(self, queryset: QuerySet[Row], id: UUID | str, *, field: str = "") -> Row:
        """The caller's own row. Another tenant's, or the other mode's, is a 404."""
        try:
            found: Row = self._own(queryset).get(id=UUID(str(id)))
        except (ValueError, queryset.model.DoesNotExist):  # type: ignore[attr-defined]
            raise NotFound(f"No such {queryset.model._meta.verbose_name}.", field=field) from None
        return found

    def list_response(
        self,
        queryset: QuerySet[Row],
        present: Callable[[list[Row]], Sequence[Any]],
        *,
        filters: type[Serializer[Any]] | None = None,
    ) -> Response:
        """One page of the caller's own rows. The `source` of each filter is an ORM lookup."""
        query = _single_values(self.request.query_params)
        asked = {name: query[name] for name in paging.PAGE_PARAMETERS if name in query}
        page = validated(paging.PageSerializer, asked)
        rows = self._own(queryset).filter(**self.parse_query(filters) if filters else {})
        anchors = self._own(queryset.model._default_manager.all())
        return paging.page_response(self.request, rows, present, page=page, anchors=anchors)

    def identify(self, request: HttpRequest) -> authentication.Caller:
        """Return who is calling. Raises a 401, 403 or 429 problem."""
        return authentication.authenticate(request, self.headers)

    def is_open_to_cancelled(self, actor: Actor) -> bool:
        """Return whether a cancelled account may still make this request."""
        return self.request.method in SAFE_METHODS

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """Limit the body, authenticate the caller, check its account, and set `actor`."""
        request_context.country.set("")
        parsing.limit_body(request._request, self.max_body_bytes)
        self._caller = caller = self.identify(request._request)
        self._check_standing(caller)
        if merchant_id := request.META.get("HTTP_X_FISCALIZATION_ACCOUNT"):
            caller = authentication.as_merchant(caller, merchant_id)
            self._check_standing(caller)
        self.actor = caller.actor
        if request.META.get("QUERY_STRING"):
            parsing.refuse_faults(dict(request.query_params.items()))

    def finalize_response(
        self, request: Request, response: HttpResponseBase, *args: Any, **kwargs: Any
    ) -> Any:
        """Count the request for its country's usage, and return the reply marked as uncacheable."""
        if self._caller and (country := request_context.country.get()):
            try:
                self._caller.window.count(country)
            except DatabaseFailure:
                logger.warning("A request was not counted for its country.", exc_info=True)
        response.headers.setdefault("Cache-Control", "no-store")
        return super().finalize_response(request, response, *args, **kwargs)  # type: ignore[arg-type]

    def http_method_not_allowed(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        detail = f"This route takes {', '.join(self.allowed_methods)}."
        raise ApiProblem(405, "method_not_allowed", detail)

    def options(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Response:
        return Response(status=204)

    def _check_standing(self, caller: authentication.Caller) -> None:
        writes = not self.is_open_to_cancelled(caller.actor)
        caller.check_standing(writes=writes, open_to_suspended=self.open_to_suspended)

    def _own(self, queryset: Any) -> QuerySet[Any]:
        own: QuerySet[Any] = queryset.visible_to(self.actor)
        return own


def _single_values(form: QueryDict) -> dict[str, Any]:
    repeated = [name for name, values in form.lists() if len(values) > 1]
    refuse([Problem(name, "duplicate_field", "Give it only once.") for name in repeated])
    values = dict(form.items())
    parsing.refuse_faults(values)
    return values


def _without(values: dict[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}
