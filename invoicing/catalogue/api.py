"""The routes for clients, products, taxes and tax rules. All four work in the same way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.urls import URLPattern, path
from django.utils.text import camel_case_to_spaces
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.actors import Actor
from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import CreatedFilters
from accounts.api.views import ApiView
from accounts.models import Company
from accounts.routes.shapes import Shape, show, showing
from invoicing.catalogue.companies import find_company
from invoicing.catalogue.products import adjust_stock
from invoicing.catalogue.replies import StockMovementSerializer
from invoicing.catalogue.requests import StockAdjustmentSerializer
from invoicing.models import Product

Values = Mapping[str, Any]


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource:
    """The rows, serializers and services from which one resource's routes are made."""

    rows: QuerySet[Any]
    new: Shape
    changes: Shape
    filters: Shape
    reply: Shape
    create: Callable[[Actor, Company, Values], Any]
    update: Callable[[Actor, Any, Values], Any]
    delete: Callable[[Actor, Any], None]

    def routes(self, prefix: str) -> list[URLPattern]:
        noun = camel_case_to_spaces(self.rows.model.__name__)
        plural = prefix.rpartition("/")[2].replace("-", " ")
        return [
            path(prefix, _collection(self, noun, plural).as_view()),
            path(f"{prefix}/<uuid:id>", _member(self, noun).as_view()),
        ]


def _collection(resource: Resource, noun: str, plural: str) -> type[ApiView]:
    class Collection(ApiView):
        @extend_schema(
            description=f"List {plural}.",
            parameters=[resource.filters],
            responses=list_of(resource.reply),
        )
        def get(self, request: Request) -> Response:
            present = showing(resource.reply)
            return self.list_response(resource.rows.all(), present, filters=resource.filters)

        @extend_schema(
            description=f"Create a {noun}.", request=resource.new, responses={201: resource.reply}
        )
        @idempotent
        def post(self, request: Request) -> Response:
            values = self.parse(resource.new)
            row = resource.create(self.actor, company_in(self.actor, values), values)
            return Response(show(resource.reply, row), 201)

    return Collection


def _member(resource: Resource, noun: str) -> type[ApiView]:
    class Member(ApiView):
        @extend_schema(description=f"Read a {noun}.", responses=resource.reply)
        def get(self, request: Request, id: UUID) -> Response:
            return Response(show(resource.reply, self.find(resource.rows.all(), id)))

        @extend_schema(
            description=f"Change a {noun}. Existing invoices are not affected.",
            request=resource.changes,
            responses=resource.reply,
        )
        def patch(self, request: Request, id: UUID) -> Response:
            row = self.find(resource.rows.all(), id)
            row = resource.update(self.actor, row, self.parse(resource.changes))
            return Response(show(resource.reply, row))

        @extend_schema(
            description=f"Delete a {noun}. One that is in use is refused with 409 `in_use`.",
            responses={204: None},
        )
        def delete(self, request: Request, id: UUID) -> Response:
            resource.delete(self.actor, self.find(resource.rows.all(), id))
            return Response(status=204)

    return Member


def company_in(actor: Actor, values: Values) -> Company:
    company_id, location_id = values.get("company_id"), values.get("location_id")
    return find_company(actor, company_id=company_id, location_id=location_id)


class StockMovementsView(ApiView):
    @extend_schema(parameters=[CreatedFilters], responses=list_of(StockMovementSerializer))
    def get(self, request: Request, id: UUID) -> Response:
        """List the changes to a product's stock."""
        movements = self.find(Product.objects.all(), id).movements.all()
        present = showing(StockMovementSerializer)
        return self.list_response(movements, present, filters=CreatedFilters)

    @extend_schema(request=StockAdjustmentSerializer, responses={201: StockMovementSerializer})
    @idempotent
    def post(self, request: Request, id: UUID) -> Response:
        """Add to the stock or take from it, outside any invoice."""
        product = self.find(Product.objects.all(), id)
        movement = adjust_stock(self.actor, product, **self.parse(StockAdjustmentSerializer))
        return Response(show(StockMovementSerializer, movement), 201)
