"""How this package's objects look in replies and webhooks."""

from collections.abc import Callable, Iterable
from typing import Any

from rest_framework import serializers as fields

from accounts.api.serializers import AddressSerializer, shared
from accounts.models import Account, Certificate, Company, Location, PointOfSale
from accounts.models.taxpayers import ENVIRONMENTS
from accounts.setup.configuration import shown_config

Shape = type[fields.Serializer[Any]]


def show(shape: Shape, row: object) -> dict[str, Any]:
    shown: dict[str, Any] = shared(shape).to_representation(row)
    return shown


def showing(shape: Shape) -> Callable[[Iterable[object]], list[dict[str, Any]]]:
    return lambda rows: [show(shape, row) for row in rows]


class ObjectName(fields.ChoiceField):
    def __init__(self, name: str) -> None:
        super().__init__([name], source="*")
        self._name = name

    def to_representation(self, value: Any) -> str:
        return self._name


class RowSerializer(fields.Serializer[Any]):
    id = fields.UUIDField()
    created_at = fields.DateTimeField()


class AccountSerializer(RowSerializer):
    object = ObjectName("account")
    name = fields.CharField()
    email = fields.CharField()
    language = fields.CharField()
    status = fields.ChoiceField(Account.Status.values)
    is_partner = fields.BooleanField()
    partner_id = fields.UUIDField(allow_null=True)
    cancelled_at = fields.DateTimeField(allow_null=True)
    readable_until = fields.DateTimeField(allow_null=True)


class ApiKeySerializer(RowSerializer):
    object = ObjectName("api_key")
    account_id = fields.UUIDField()
    name = fields.CharField()
    livemode = fields.BooleanField(source="live")
    hint = fields.CharField()
    status = fields.ChoiceField(["active", "expired", "revoked"])
    expires_at = fields.DateTimeField(allow_null=True)
    revoked_at = fields.DateTimeField(allow_null=True)
    last_used_at = fields.DateTimeField(allow_null=True, help_text="Up to an hour behind.")


class CompanySerializer(RowSerializer):
    object = ObjectName("company")
    account_id = fields.UUIDField()
    environment = fields.ChoiceField(ENVIRONMENTS)
    country = fields.CharField()
    regime = fields.CharField()
    legal_name = fields.CharField()
    trade_name = fields.CharField()
    tax_id = fields.CharField()
    person_type = fields.CharField()
    taxpayer_type = fields.CharField()
    credit_policy = fields.ChoiceField(Company.CreditPolicy.values)
    country_config = fields.SerializerMethodField()
    secrets_set = fields.SerializerMethodField(help_text="The names of the stored secrets.")

    def get_country_config(self, company: Company) -> dict[str, Any]:
        return shown_config(company, company)

    def get_secrets_set(self, company: Company) -> list[str]:
        return sorted(company.secrets)


class PointOfSaleSerializer(RowSerializer):
    object = ObjectName("point_of_sale")
    company_id = fields.UUIDField()
    location_id = fields.UUIDField()
    number = fields.IntegerField()
    name = fields.CharField()
    active = fields.BooleanField()
    country_config = fields.DictField()


class LocationSerializer(RowSerializer):
    object = ObjectName("location")
    account_id = fields.UUIDField(source="company.account_id")
    company_id = fields.UUIDField()
    point_of_sale_id = fields.SerializerMethodField(help_text="The till that sales default to.")
    name = fields.CharField()
    country = fields.CharField()
    regime = fields.CharField(source="company.regime")
    environment = fields.ChoiceField(ENVIRONMENTS, source="company.environment")
    legal_name = fields.CharField(source="company.legal_name")
    trade_name = fields.CharField(source="company.trade_name")
    tax_id = fields.CharField(source="company.tax_id")
    person_type = fields.CharField(source="company.person_type")
    taxpayer_type = fields.CharField(source="company.taxpayer_type")
    address = AddressSerializer()
    email = fields.CharField()
    phone = fields.CharField()
    time_zone = fields.CharField()
    active = fields.BooleanField()
    country_config = fields.SerializerMethodField(
        help_text="The company's, the location's and the default till's, without secrets."
    )
    secrets_set = fields.SerializerMethodField(help_text="The names of the stored secrets.")

    def get_point_of_sale_id(self, location: Location) -> str:
        return str(_default_till(location).id)

    def get_country_config(self, location: Location) -> dict[str, Any]:
        return shown_config(location.company, location.company, location, _default_till(location))

    def get_secrets_set(self, location: Location) -> list[str]:
        return sorted({*location.company.secrets, *location.secrets})


def _default_till(location: Location) -> PointOfSale:
    return min(location.points_of_sale.all(), key=lambda till: (not till.active, till.number))


class CertificateSerializer(RowSerializer):
    object = ObjectName("certificate")
    company_id = fields.UUIDField()
    location_id = fields.UUIDField(allow_null=True)
    type = fields.CharField()
    issuer_dn = fields.CharField()
    subject_dn = fields.CharField()
    serial_number = fields.CharField()
    not_before = fields.DateTimeField()
    not_after = fields.DateTimeField()
    status = fields.ChoiceField(Certificate.Status.values)
    replaced_at = fields.DateTimeField(allow_null=True, help_text="Null while it is in use.")


class AuditLogSerializer(RowSerializer):
    object = ObjectName("audit_log")
    action = fields.CharField()
    actor_kind = fields.CharField()
    actor_id = fields.CharField()
    actor_name = fields.CharField()
    ip_address = fields.CharField(source="address", allow_null=True)
    user_agent = fields.CharField()
    request_id = fields.CharField()
    target_type = fields.CharField()
    target_id = fields.CharField()
    changes = fields.DictField()
