from django.urls import path

from invoicing.chain_health import views

urlpatterns = [
    path("v1/locations/<uuid:id>/chain-status", views.ChainStatusView.as_view()),
    path("declarations/<slug:name>", views.declaration_page, name="declaration"),
]
