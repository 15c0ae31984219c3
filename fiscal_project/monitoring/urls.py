from django.urls import path

from fiscal_project.monitoring import views

urlpatterns = [
    path("health", views.health),
    path("ready", views.ready),
    path("health/external-apis", views.external_apis),
    path("metrics", views.metrics),
]
