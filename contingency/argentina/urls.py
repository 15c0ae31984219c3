from django.urls import path

from contingency.argentina.views import CaeasView

urlpatterns = [path("v1/contingency/caeas", CaeasView.as_view())]
