from django.urls import path

from benchmarks.site.baseline import BaselineView
from fiscal_project import urls

# Under /v1 it passes the same middleware as a sale.
urlpatterns = [path("v1/baseline", BaselineView.as_view()), *urls.urlpatterns]
