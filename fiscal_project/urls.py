"""Each app's `urls` module names its full paths."""

from importlib.util import find_spec

from django.conf import settings
from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

_PACKAGES = [*settings.FISCAL_APPS, "fiscal_project.monitoring", "fiscal_project.console"]

urlpatterns = [
    *(
        path("", include(f"{package}.urls"))
        for package in _PACKAGES
        if find_spec(package) and find_spec(f"{package}.urls")
    ),
    path("admin/", admin.site.urls),
    path("", RedirectView.as_view(pattern_name="admin:index")),
]
