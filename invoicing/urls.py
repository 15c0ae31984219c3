from django.urls import include, path

from invoicing.wiring import present

PACKAGES = (
    "api",
    "authorization",
    "catalogue",
    "chain_health",
    "export",
    "inbound",
    "journal",
    "notifications",
    "printing",
    "reports",
)

urlpatterns = [path("", include(name)) for name in present(f"invoicing.{p}.urls" for p in PACKAGES)]
