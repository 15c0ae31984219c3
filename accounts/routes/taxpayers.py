from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import idempotency
from accounts.api.schema import list_of
from accounts.api.serializers import (
    AddressSerializer,
    CountryField,
    CreatedFilters,
    FlagField,
    IdField,
    StrictSerializer,
    TextField,
)
from accounts.api.views import ApiView
from accounts.models import Company, Location, PersonType, PointOfSale
from accounts.models.taxpayers import ENVIRONMENTS
from accounts.routes.shapes import (
    CompanySerializer,
    LocationSerializer,
    ObjectName,
    PointOfSaleSerializer,
    show,
    showing,
)
from accounts.setup import editing
from accounts.setup.connection import PROBE_SECONDS, check_connection
from accounts.setup.opening import NewLocation, NewTill


class ConfiguredSerializer(StrictSerializer):
    country_config = serializers.DictField(
        required=False, help_text="The regime's own settings. `GET /v1/regimes` lists them."
    )


class IssuerSerializer(ConfiguredSerializer):
    legal_name = TextField(250)
    trade_name = TextField(150, required=False)
    person_type = serializers.ChoiceField(PersonType.values, required=False, allow_blank=True)
    taxpayer_type = TextField(40, required=False)


class CompanyFieldsSerializer(IssuerSerializer):
    credit_policy = serializers.ChoiceField(Company.CreditPolicy.values, required=False)


class LocationFieldsSerializer(IssuerSerializer):
    name = TextField(150)
    address = AddressSerializer(required=False)
    email = serializers.EmailField(max_length=254, required=False, allow_blank=True)
    phone = TextField(30, required=False)
    time_zone = TextField(50, required=False, help_text="By default, that of the address.")
    active = FlagField(required=False)


class NewLocationSerializer(LocationFieldsSerializer):
    country = CountryField(required=False, help_text="By default, the address's.")
    tax_id = TextField(30)
    tax_id_type = TextField(30, required=False)
    environment = serializers.ChoiceField(
        ENVIRONMENTS, required=False, help_text="`sandbox` for a test key, else `production`."
    )


class TillFieldsSerializer(ConfiguredSerializer):
    name = TextField(150)
    active = FlagField(required=False)


class NewTillSerializer(ConfiguredSerializer):
    location_id = IdField()
    name = TextField(150, required=False)


class ConnectionTestSerializer(serializers.Serializer[Any]):
    object = ObjectName("connection_test")
    ok = serializers.BooleanField()
    status = serializers.ChoiceField(["ok", "setup_problem", "unavailable"])
    message = serializers.CharField()
    tax_authority_code = serializers.CharField()


class CompanyFilters(CreatedFilters):
    country = CountryField(required=False)
    environment = serializers.ChoiceField(ENVIRONMENTS, required=False)
    tax_id = TextField(30, required=False)


class LocationFilters(CreatedFilters):
    company_id = IdField(required=False)
    country = CountryField(required=False)
    environment = serializers.ChoiceField(
        ENVIRONMENTS, required=False, source="company__environment"
    )
    active = serializers.BooleanField(required=False)


class TillFilters(CreatedFilters):
    company_id = IdField(required=False)
    location_id = IdField(required=False)
    active = serializers.BooleanField(required=False)


class Companies(ApiView):
    @extend_schema(parameters=[CompanyFilters], responses=list_of(CompanySerializer))
    def get(self, request: Request) -> Response:
        """List companies. A company is created with its first location."""
        companies = Company.objects.all()
        return self.list_response(companies, showing(CompanySerializer), filters=CompanyFilters)


class OneCompany(ApiView):
    @extend_schema(responses=CompanySerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a company."""
        return Response(show(CompanySerializer, self.find(Company.objects.all(), id)))

    @extend_schema(request=CompanyFieldsSerializer, responses=CompanySerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Change a company's details or its regime's settings."""
        company = self.find(Company.objects.all(), id)
        company = editing.update_company(self.actor, company, self.parse(CompanyFieldsSerializer))
        return Response(show(CompanySerializer, company))


def _locations() -> QuerySet[Location]:
    return Location.objects.select_related("company").prefetch_related("points_of_sale")


class Locations(ApiView):
    @extend_schema(parameters=[LocationFilters], responses=list_of(LocationSerializer))
    def get(self, request: Request) -> Response:
        """List locations."""
        return self.list_response(
            _locations(), showing(LocationSerializer), filters=LocationFilters
        )

    @extend_schema(request=NewLocationSerializer, responses={201: LocationSerializer})
    def post(self, request: Request) -> Response:
        """Open a location with its first till. In the sandbox it can sell at once."""
        if replay := idempotency.earlier_reply(request, secret=True):
            return replay
        new = NewLocation(self.actor, self.account_id, self.parse(NewLocationSerializer)).enrol()
        return idempotency.atomically(
            request,
            lambda: Response(show(LocationSerializer, new.save().location), 201),
            secret=True,
        )


class OneLocation(ApiView):
    @extend_schema(responses=LocationSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a location."""
        return Response(show(LocationSerializer, self.find(_locations(), id)))

    @extend_schema(request=LocationFieldsSerializer, responses=LocationSerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Change a location. `country_config` is merged in, and a null there removes a value."""
        location = self.find(_locations(), id)
        values = self.parse(LocationFieldsSerializer)
        return Response(
            show(LocationSerializer, editing.update_location(self.actor, location, values))
        )


class LocationConnection(ApiView):
    @extend_schema(request=None, responses=ConnectionTestSerializer)
    @idempotency.idempotent_call(seconds=PROBE_SECONDS + 5)
    def post(self, request: Request, id: UUID) -> Response:
        """Ask the authority whether it is up and takes the credentials. Nothing is issued."""
        self.parse(StrictSerializer)
        return Response(
            show(ConnectionTestSerializer, check_connection(self.find(_locations(), id)))
        )


class Tills(ApiView):
    @extend_schema(parameters=[TillFilters], responses=list_of(PointOfSaleSerializer))
    def get(self, request: Request) -> Response:
        """List points of sale (tills)."""
        tills = PointOfSale.objects.all()
        return self.list_response(tills, showing(PointOfSaleSerializer), filters=TillFilters)

    @extend_schema(request=NewTillSerializer, responses={201: PointOfSaleSerializer})
    def post(self, request: Request) -> Response:
        """Add a point of sale to a location."""
        if replay := idempotency.earlier_reply(request, secret=True):
            return replay
        values = self.parse(NewTillSerializer)
        location = self.find(_locations(), values["location_id"], field="location_id")
        new = NewTill(self.actor, location, values).enrol()
        return idempotency.atomically(
            request, lambda: Response(show(PointOfSaleSerializer, new.save()), 201), secret=True
        )


class OneTill(ApiView):
    @extend_schema(responses=PointOfSaleSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a point of sale."""
        return Response(show(PointOfSaleSerializer, self.find(PointOfSale.objects.all(), id)))

    @extend_schema(request=TillFieldsSerializer, responses=PointOfSaleSerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Rename a point of sale, switch it on or off, or change its settings."""
        till = self.find(PointOfSale.objects.all(), id)
        till = editing.update_till(self.actor, till, self.parse(TillFieldsSerializer))
        return Response(show(PointOfSaleSerializer, till))
