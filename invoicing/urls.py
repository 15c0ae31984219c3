from django.urls import include, path

PACKAGES = ("api", "catalogue", "export", "printing", "reports")
"""Those that serve every regime. A regime declares the others that it needs."""

urlpatterns = [path("", include(f"invoicing.{package}.urls")) for package in PACKAGES]
