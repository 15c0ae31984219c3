from django.urls import path

from invoicing.journal import views

urlpatterns = [
    path("v1/journal/entries", views.EntriesView.as_view()),
    path("v1/journal/entries/<uuid:id>", views.EntryView.as_view()),
    path("v1/journal/events", views.EventsView.as_view()),
    path("v1/journal/closings", views.ClosingsView.as_view()),
    path("v1/journal/archives", views.ArchivesView.as_view()),
    path("v1/journal/archives/<uuid:id>", views.ArchiveView.as_view()),
    path("v1/journal/archives/<uuid:id>/file", views.ArchiveFileView.as_view()),
    path("v1/journal/reports", views.ReportsView.as_view()),
    path("v1/journal/reports/<uuid:id>", views.ReportView.as_view()),
    path("v1/journal/reports/<uuid:id>/file", views.ReportFileView.as_view()),
    path("v1/journal/reports/<uuid:id>/send", views.ReportSendView.as_view()),
    path("v1/transactions/<uuid:id>/duplicates", views.TransactionDuplicatesView.as_view()),
    path("v1/invoices/<uuid:id>/duplicates", views.InvoiceDuplicatesView.as_view()),
]
