from accounts.billing.models import MeterReport, StripeEvent, Subscription, Usage
from accounts.models.authenticators import Authenticator
from accounts.models.base import AccountModel, KeepsMessages, TenantModel, new_id
from accounts.models.certificates import Certificate
from accounts.models.coordination import IdempotencyKey, RequestCount, StoredToken
from accounts.models.job_runs import JobRun
from accounts.models.oversight import Alert, AuditEntry
from accounts.models.taxpayers import Addressed, Company, Location, PersonType, PointOfSale
from accounts.models.tenants import Account, ApiKey, User
from accounts.notifications.models import (
    BlockedAddress,
    Mail,
    WebhookAttempt,
    WebhookDelivery,
    WebhookEndpoint,
)
from accounts.translations.models import MachineTranslation

__all__ = [
    "Account",
    "AccountModel",
    "Addressed",
    "Alert",
    "ApiKey",
    "AuditEntry",
    "Authenticator",
    "BlockedAddress",
    "Certificate",
    "Company",
    "IdempotencyKey",
    "JobRun",
    "KeepsMessages",
    "Location",
    "MachineTranslation",
    "Mail",
    "MeterReport",
    "PersonType",
    "PointOfSale",
    "RequestCount",
    "StoredToken",
    "StripeEvent",
    "Subscription",
    "TenantModel",
    "Usage",
    "User",
    "WebhookAttempt",
    "WebhookDelivery",
    "WebhookEndpoint",
    "new_id",
]
