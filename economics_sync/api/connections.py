import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as fields
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent, idempotent_call
from accounts.api.schema import list_of
from accounts.api.serializers import AmountField, FlagField, IdField, StrictSerializer, TextField
from accounts.api.views import ApiView
from accounts.models import Company
from accounts.routes.shapes import show, showing
from adapters.economic.vouchers import LARGEST_NUMBER
from adapters.errors import Invalid
from economics_sync import checking, connections, sample
from economics_sync.models import EconomicsConnection

MOST_MAPPINGS = 20_000


def _number(source: str, *, required: bool = False) -> fields.IntegerField:
    return fields.IntegerField(
        source=source,
        min_value=1,
        max_value=LARGEST_NUMBER,
        required=required,
        allow_null=not required,
    )


def _mappings(item: type[StrictSerializer]) -> Any:
    return fields.ListSerializer(child=item(), required=False, max_length=MOST_MAPPINGS)


class EconomicsTaxSerializer(StrictSerializer):
    taxCode = TextField(30, source="tax_code", required=False, help_text="Or an exemption's.")
    rate = AmountField(6, whole_digits=1, min_value=0, max_value=1, required=False, allow_null=True)
    salesVatCode = TextField(5, source="sales_vat_code", required=False)
    salesAccount = _number("sales_account")
    purchaseVatCode = TextField(5, source="purchase_vat_code", required=False)
    purchaseAccount = _number("purchase_account")


class EconomicsCustomerSerializer(StrictSerializer):
    clientUuid = IdField(source="client_id")
    customerNumber = _number("customer_number", required=True)
    receivableAccount = _number("receivable_account")


class EconomicsSupplierSerializer(StrictSerializer):
    taxId = TextField(30, source="tax_id")
    supplierNumber = _number("supplier_number", required=True)
    payableAccount = _number("payable_account")


class EconomicsSettingsSerializer(StrictSerializer):
    appSecretToken = TextField(500, source="app_secret_token", write_only=True)
    agreementGrantToken = TextField(500, source="agreement_grant_token", write_only=True)
    paused = FlagField(required=False)
    journalNumber = _number("journal_number", required=True)
    revenueAccount = _number("revenue_account", required=True)
    vatFreeAccount = _number("vat_free_account")
    receivableAccount = _number("receivable_account", required=True)
    defaultCustomerNumber = _number("default_customer_number", required=True)
    requireCustomerMapping = FlagField(source="require_customer_mapping", required=False)
    costAccount = _number("cost_account")
    payableAccount = _number("payable_account")
    defaultSupplierNumber = _number("default_supplier_number")
    otherTaxAccount = _number("other_tax_account")
    withholdingAccount = _number("withholding_account")
    attachTillReceipts = FlagField(source="attach_till_receipts", required=False)
    taxes = _mappings(EconomicsTaxSerializer)
    customers = _mappings(EconomicsCustomerSerializer)
    suppliers = _mappings(EconomicsSupplierSerializer)


class EconomicsCompanySerializer(StrictSerializer):
    companyUuid = IdField(source="company_id")


class NewEconomicsConnectionSerializer(EconomicsCompanySerializer, EconomicsSettingsSerializer):
    pass


class EconomicsConnectionSerializer(NewEconomicsConnectionSerializer):
    appSecretToken = agreementGrantToken = None  # type: ignore[assignment]
    uuid = fields.UUIDField(source="id")
    createdAt = fields.DateTimeField(source="created_at")
    agreementNumber = fields.IntegerField(source="agreement_number", allow_null=True)
    agreementName = fields.CharField(source="agreement_name", allow_blank=True)
    testedAt = fields.DateTimeField(source="tested_at", allow_null=True)


class EconomicsTestSerializer(fields.Serializer[Any]):
    ok = fields.BooleanField()
    problems = fields.ListField(child=fields.CharField())
    agreementNumber = fields.IntegerField(allow_null=True)
    agreementName = fields.CharField(allow_blank=True)


@contextmanager
def _errors_in_camel_case() -> Iterator[None]:
    def camel(path: str) -> str:
        named = path.replace("client_id", "client_uuid")
        return re.sub(r"_(\w)", lambda found: found[1].upper(), named)

    try:
        yield
    except Invalid as refusal:
        raise Invalid(*(replace(p, field=camel(p.field)) for p in refusal.problems)) from None


def _all() -> QuerySet[EconomicsConnection]:
    return EconomicsConnection.objects.select_related("company__account")


class Connections(ApiView):
    @extend_schema(responses=list_of(EconomicsConnectionSerializer))
    def get(self, request: Request) -> Response:
        """List connections to e-conomic."""
        rows = _all().prefetch_related(*connections.MAPPINGS)
        return self.list_response(rows, showing(EconomicsConnectionSerializer))

    @extend_schema(
        request=NewEconomicsConnectionSerializer, responses={201: EconomicsConnectionSerializer}
    )
    @idempotent(secret=True)
    def post(self, request: Request) -> Response:
        """Connect a company to e-conomic. Invoices finalized from now on are uploaded."""
        values = self.parse(NewEconomicsConnectionSerializer)
        company = self.find(Company.objects.all(), values.pop("company_id"), field="companyUuid")
        with _errors_in_camel_case():
            connection = connections.create_connection(self.actor, company, values)
        return Response(show(EconomicsConnectionSerializer, connection), 201)


class SandboxConnection(ApiView):
    @extend_schema(request=EconomicsCompanySerializer, responses=EconomicsConnectionSerializer)
    @idempotent_call(seconds=30)
    def post(self, request: Request) -> Response:
        """Connect a sandbox company to the simulated e-conomic, unless it has a connection."""
        company_id = self.parse(EconomicsCompanySerializer)["company_id"]
        company = self.find(Company.objects.all(), company_id, field="companyUuid")
        return Response(show(EconomicsConnectionSerializer, sample.connect(company, self.actor)))


class OneConnection(ApiView):
    @extend_schema(responses=EconomicsConnectionSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a connection to e-conomic, with its mappings."""
        return Response(show(EconomicsConnectionSerializer, self.find(_all(), id)))

    @extend_schema(request=EconomicsSettingsSerializer, responses=EconomicsConnectionSerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Change a connection, and retry uploads that failed on its set-up. Lists are replaced."""
        connection, values = self.find(_all(), id), self.parse(EconomicsSettingsSerializer)
        with _errors_in_camel_case():
            connections.update_connection(self.actor, connection, values)
        return Response(show(EconomicsConnectionSerializer, connection))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        """Disconnect from e-conomic. Unfinished uploads go on if you connect again."""
        connections.delete_connection(self.actor, self.find(_all(), id))
        return Response(status=204)


class ConnectionTest(ApiView):
    @extend_schema(request=None, responses=EconomicsTestSerializer)
    @idempotent_call(seconds=checking.SECONDS + 5)
    def post(self, request: Request, id: UUID) -> Response:
        """Check the tokens, journal, period, accounts, VAT codes, customers and suppliers."""
        self.parse(StrictSerializer)
        connection = self.find(_all(), id)
        problems = checking.check_connection(self.actor, connection)
        return Response(
            {
                "ok": not problems,
                "problems": problems,
                "agreementNumber": connection.agreement_number,
                "agreementName": connection.agreement_name,
            }
        )
