from django.urls import path

from contingency.api import views

urlpatterns = [
    path("v1/contingency/periods", views.Periods.as_view()),
    path("v1/contingency/periods/<uuid:id>", views.PeriodDetail.as_view()),
    path("v1/contingency/periods/<uuid:id>/close", views.PeriodClose.as_view()),
    path("v1/contingency/events", views.Events.as_view()),
    path("v1/contingency/events/<uuid:id>", views.EventDetail.as_view()),
    path("v1/contingency/lotes", views.Lotes.as_view()),
    path("v1/contingency/lotes/<uuid:id>", views.LoteDetail.as_view()),
]
