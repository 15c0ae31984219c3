from importlib import import_module
from typing import Any

from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate

from fiscal_project.regimes import FEATURES
from fiscal_project.schedule import install_schedule


class FiscalConfig(AppConfig):
    name = "fiscal_project"
    verbose_name = "Fiscal"

    def ready(self) -> None:
        for feature in FEATURES:
            if feature.receivers:
                import_module(feature.receivers).connect()
        post_migrate.connect(_after_migrate, sender=apps.get_app_config("django_celery_beat"))


def _after_migrate(**state: Any) -> None:
    # `migrate some_app` on a new database leaves beat without its tables.
    if "django_celery_beat" in state.get("apps", apps).app_configs:
        install_schedule()
