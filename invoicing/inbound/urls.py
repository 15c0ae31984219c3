from django.urls import path

from invoicing.inbound import views

urlpatterns = [
    path("inbound/<slug:name>/<slug:environment>", views.receive_push),
    path("v1/authority-notifications", views.NotificationsView.as_view()),
    path("v1/authority-notifications/<uuid:id>/file", views.NotificationFileView.as_view()),
]
