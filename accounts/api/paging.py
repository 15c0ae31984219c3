"""Cursor paging, newest first. A cursor is the id of a row in the list."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.encoding import escape_uri_path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.serializers import IdField, StrictSerializer
from adapters.errors import Invalid


class PageSerializer(StrictSerializer):
    limit = serializers.IntegerField(min_value=1, max_value=100, default=50)
    starting_after = IdField(required=False, help_text="The last id of the page before.")
    ending_before = IdField(required=False, help_text="The first id of the page after.")


PAGE_PARAMETERS = tuple(PageSerializer().fields)


def page_response(
    request: Request,
    rows: QuerySet[Any],
    present: Callable[[list[Any]], Sequence[Any]],
    *,
    page: Mapping[str, Any],
    anchors: QuerySet[Any],
) -> Response:
    """Cursors are looked up in `anchors`: a row may have left the filter since it was seen."""
    backwards = "ending_before" in page
    if backwards and "starting_after" in page:
        raise Invalid.at("ending_before", "invalid", "Give starting_after or this, not both.")
    name = "ending_before" if backwards else "starting_after"
    if name in page:
        rows = rows.filter(_beyond(anchors, name, page[name], "gt" if backwards else "lt"))
    order = ("created_at", "id") if backwards else ("-created_at", "-id")
    found = list(rows.order_by(*order)[: page["limit"] + 1])
    has_more = len(found) > page["limit"]
    found = found[: page["limit"]][:: -1 if backwards else 1]
    links = [_link(request, "first")]
    if found and (backwards or has_more):
        links.insert(0, _link(request, "next", starting_after=found[-1].id))
    if found and (has_more if backwards else name in page):
        links.insert(-1, _link(request, "prev", ending_before=found[0].id))
    body = {"object": "list", "data": present(found), "has_more": has_more, "url": request.path}
    return Response(body, headers={"Link": ", ".join(links)})


def _beyond(anchors: QuerySet[Any], name: str, id: UUID, side: str) -> Q:
    created_at = anchors.filter(id=id).values_list("created_at", flat=True).first()
    if created_at is None:
        raise Invalid.at(name, "invalid_cursor", "Give the id of an object in this list.")
    # The first condition alone is what lets an index on the time do the work.
    return Q(**{f"created_at__{side}e": created_at}) & (
        Q(**{f"created_at__{side}": created_at}) | Q(**{f"id__{side}": id})
    )


def _link(request: Request, relation: str, **cursor: UUID) -> str:
    query = request.query_params.copy()
    query.pop("starting_after", None)
    query.pop("ending_before", None)
    query.update({name: str(value) for name, value in cursor.items()})
    address = f"{settings.FISCAL_BASE_URL}{escape_uri_path(request.path)}?{query.urlencode()}"
    return f'<{address.removesuffix("?")}>; rel="{relation}"'
