from django.urls import include, path

PACKAGES = (
    "api",
    "authorization",
    "catalogue",
    "chain_health",
    "export",
    "inbound",
    "journal",
    "printing",
    "reports",
)

urlpatterns = [path("", include(f"invoicing.{package}.urls")) for package in PACKAGES]
