from django.urls import path

from economics_sync.api import connections, uploads

urlpatterns = [
    path("v1/invoices/economics-upload-stats", uploads.Stats.as_view()),
    path("v1/invoices/<uuid:id>/economics-upload-status", uploads.UploadStatus.as_view()),
    path("v1/invoices/<uuid:id>/retry-economics-upload", uploads.Retry.as_view()),
    path("v1/economics/connections", connections.Connections.as_view()),
    path("v1/economics/connections/sandbox", connections.SandboxConnection.as_view()),
    path("v1/economics/connections/<uuid:id>", connections.OneConnection.as_view()),
    path("v1/economics/connections/<uuid:id>/test", connections.ConnectionTest.as_view()),
]
