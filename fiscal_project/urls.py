"""Each `urls` module names its full paths."""

from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from fiscal_project.regimes import FEATURES

_MODULES = [
    *("accounts.urls", "invoicing.urls", "economics_sync.urls"),
    *(feature.urls for feature in FEATURES if feature.urls),
    "fiscal_project.monitoring.urls",
]

urlpatterns = [
    *(path("", include(module)) for module in _MODULES),
    path("admin/", admin.site.urls),
    path("", RedirectView.as_view(pattern_name="admin:index")),
]
