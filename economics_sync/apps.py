from django.apps import AppConfig


class EconomicsSyncConfig(AppConfig):
    name = "economics_sync"
    verbose_name = "e-conomic"

    def ready(self) -> None:
        from economics_sync.queueing import queue_uploads
        from invoicing.signals import invoice_finalizing

        invoice_finalizing.connect(queue_uploads)
