from django.urls import URLPattern, URLResolver, path

from accounts.routes import (
    callbacks,
    certificates,
    documentation,
    regimes,
    taxpayers,
    tenants,
    usage,
    webhooks,
)
from accounts.setup.tenants import cancel_account, restore_account, suspend_account

_standing = tenants.AccountStanding.as_view

urlpatterns: list[URLPattern | URLResolver] = [
    path("docs", documentation.page, name="docs"),
    path("v1/openapi.json", documentation.openapi),
    path("v1/accounts", tenants.Accounts.as_view()),
    path("v1/accounts/<uuid:id>", tenants.OneAccount.as_view()),
    path("v1/accounts/<uuid:id>/suspend", _standing(change=suspend_account)),
    path("v1/accounts/<uuid:id>/restore", _standing(change=restore_account)),
    path("v1/accounts/<uuid:id>/cancel", _standing(change=cancel_account)),
    path("v1/api-keys", tenants.ApiKeys.as_view()),
    path("v1/api-keys/<uuid:id>", tenants.OneApiKey.as_view()),
    path("v1/audit-logs", tenants.AuditLogs.as_view()),
    path("v1/regimes", regimes.Regimes.as_view()),
    path("v1/companies", taxpayers.Companies.as_view()),
    path("v1/companies/<uuid:id>", taxpayers.OneCompany.as_view()),
    path("v1/locations", taxpayers.Locations.as_view()),
    path("v1/locations/<uuid:id>", taxpayers.OneLocation.as_view()),
    path("v1/locations/<uuid:id>/test-connection", taxpayers.LocationConnection.as_view()),
    path("v1/points-of-sale", taxpayers.Tills.as_view()),
    path("v1/points-of-sale/<uuid:id>", taxpayers.OneTill.as_view()),
    path("v1/certificates", certificates.Certificates.as_view()),
    path("v1/certificates/<uuid:id>", certificates.OneCertificate.as_view()),
    path("v1/webhooks", webhooks.Webhooks.as_view()),
    path("v1/webhooks/<uuid:id>", webhooks.OneWebhook.as_view()),
    path("v1/webhooks/<uuid:id>/rotate-secret", webhooks.WebhookSecret.as_view()),
    path("v1/webhooks/<uuid:id>/deliveries", webhooks.Deliveries.as_view()),
    path(
        "v1/webhooks/<uuid:id>/deliveries/<uuid:delivery_id>/redeliver",
        webhooks.Redelivery.as_view(),
    ),
    path("v1/usage", usage.UsageList.as_view()),
    path("v1/billing/portal", usage.BillingPortal.as_view()),
    path("stripe/webhook", callbacks.stripe_webhook),
    path("anymail/postmark/tracking/", callbacks.postmark_tracking),
]
