from django.urls import path

from invoicing.export.views import Export

urlpatterns = [path("v1/export", Export.as_view())]
