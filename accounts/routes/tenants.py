from collections.abc import Callable
from uuid import UUID

from django.http import HttpRequest
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.actors import Actor
from accounts.api import authentication
from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import CreatedFilters, MomentField, StrictSerializer, TextField
from accounts.api.views import ApiView
from accounts.keys import create_api_key, revoke_api_key
from accounts.models import Account, ApiKey, AuditEntry
from accounts.models.tenants import LANGUAGES
from accounts.routes.shapes import (
    AccountSerializer,
    ApiKeySerializer,
    AuditLogSerializer,
    show,
    showing,
)
from accounts.setup import tenants


class AccountFieldsSerializer(StrictSerializer):
    name = TextField(150)
    email = serializers.EmailField(max_length=150, help_text="Where alerts go.")
    language = serializers.ChoiceField(LANGUAGES, required=False)


class NewAccountSerializer(AccountFieldsSerializer):
    password = TextField(
        200, required=False, trim_whitespace=False, help_text="Also makes a console login."
    )


class OpenedAccountSerializer(AccountSerializer):
    api_key = serializers.CharField(help_text="The first test key. It is shown only here.")
    live_api_key = serializers.CharField(
        allow_null=True, help_text="Null for a partner's test key."
    )


class Accounts(ApiView):
    anonymous_methods = ("POST",)

    def identify(self, request: HttpRequest) -> authentication.Caller:
        if request.method in self.anonymous_methods and "HTTP_AUTHORIZATION" not in request.META:
            tenants.check_signup_is_open()
            return authentication.anonymous(request, self.headers)
        return super().identify(request)

    @extend_schema(parameters=[CreatedFilters], responses=list_of(AccountSerializer))
    def get(self, request: Request) -> Response:
        """Your own account and, for a partner, its merchants."""
        accounts = Account.objects.all()
        return self.list_response(accounts, showing(AccountSerializer), filters=CreatedFilters)

    @extend_schema(request=NewAccountSerializer, responses={201: OpenedAccountSerializer})
    @idempotent(secret=True)
    def post(self, request: Request) -> Response:
        """Sign up with no key, where the operator allows it, or add a merchant as a partner."""
        opened = tenants.create_account(self.actor, self.parse(NewAccountSerializer))
        keys = {"api_key": opened.test_key, "live_api_key": opened.live_key}
        return Response({**show(AccountSerializer, opened.account), **keys}, 201)


class OneAccount(ApiView):
    @extend_schema(responses=AccountSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read an account."""
        return Response(show(AccountSerializer, self.find(Account.objects.all(), id)))

    @extend_schema(request=AccountFieldsSerializer, responses=AccountSerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Change an account's name, address for alerts, or language."""
        account = self.find(Account.objects.all(), id)
        tenants.update_account(self.actor, account, self.parse(AccountFieldsSerializer))
        return Response(show(AccountSerializer, account))


class AccountStanding(ApiView):
    """Changes an account's status by calling `change`."""

    change: Callable[[Actor, Account], Account] | None = None

    def is_open_to_cancelled(self, actor: Actor) -> bool:
        """So that a cancellation whose reply was lost can be repeated."""
        return self.change is tenants.cancel_account and self.kwargs["id"] == actor.account_id

    @extend_schema(request=None, responses=AccountSerializer)
    @idempotent
    def post(self, request: Request, id: UUID) -> Response:
        assert self.change
        self.parse(StrictSerializer)
        account = self.change(self.actor, self.find(Account.objects.all(), id))
        return Response(show(AccountSerializer, account))


class SuspendAccount(AccountStanding):
    """Suspend a merchant. Its keys get a 403, but issued documents still reach the authority."""

    change = staticmethod(tenants.suspend_account)


class RestoreAccount(AccountStanding):
    """Restore a merchant that you have suspended."""

    change = staticmethod(tenants.restore_account)


class CancelAccount(AccountStanding):
    """Cancel an account. It can be read and exported for 90 more days."""

    change = staticmethod(tenants.cancel_account)


class NewApiKeySerializer(StrictSerializer):
    name = TextField(150, required=False)
    expires_at = MomentField(required=False)


class RevealedApiKeySerializer(ApiKeySerializer):
    key = serializers.CharField(help_text="It is shown only here.")


class ApiKeys(ApiView):
    @extend_schema(parameters=[CreatedFilters], responses=list_of(ApiKeySerializer))
    def get(self, request: Request) -> Response:
        """List API keys. Only the last characters of each are shown."""
        keys = ApiKey.objects.all()
        return self.list_response(keys, showing(ApiKeySerializer), filters=CreatedFilters)

    @extend_schema(request=NewApiKeySerializer, responses={201: RevealedApiKeySerializer})
    @idempotent(secret=True)
    def post(self, request: Request) -> Response:
        """Create a key in the caller's own mode, test or live. It is shown only once."""
        values = self.parse(NewApiKeySerializer)
        key, secret = create_api_key(self.actor, self.account_id, live=self.live, **values)
        return Response({**show(ApiKeySerializer, key), "key": secret}, 201)


class OneApiKey(ApiView):
    @extend_schema(responses=ApiKeySerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read an API key's details, without the key itself."""
        return Response(show(ApiKeySerializer, self.find(ApiKey.objects.all(), id)))

    @extend_schema(responses={200: ApiKeySerializer})
    def delete(self, request: Request, id: UUID) -> Response:
        """Revoke the key. It stays in the list."""
        key = self.find(ApiKey.objects.all(), id)
        revoke_api_key(self.actor, key)
        return Response(show(ApiKeySerializer, key))


class AuditFilters(CreatedFilters):
    action = TextField(100, required=False)
    actor_id = TextField(200, required=False)
    target_type = TextField(100, required=False)
    target_id = TextField(100, required=False)
    request_id = TextField(100, required=False)


class AuditLogs(ApiView):
    @extend_schema(parameters=[AuditFilters], responses=list_of(AuditLogSerializer))
    def get(self, request: Request) -> Response:
        """List the audit log: who changed what, and when."""
        entries = AuditEntry.objects.all()
        return self.list_response(entries, showing(AuditLogSerializer), filters=AuditFilters)
