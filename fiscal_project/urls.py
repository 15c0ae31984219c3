"""Each app's `urls` module names its full paths."""

from django.conf import settings
from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

urlpatterns = [
    *(path("", include(f"{app}.urls")) for app in settings.FISCAL_APPS),
    path("", include("fiscal_project.monitoring.urls")),
    path("admin/", admin.site.urls),
    path("", RedirectView.as_view(pattern_name="admin:index")),
]
