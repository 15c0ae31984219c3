from importlib import import_module
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.contrib.admin.apps import SimpleAdminConfig
from django.core.signals import request_finished
from django.utils import translation


class ConsoleConfig(SimpleAdminConfig):
    """Finds our `admin` modules at any depth, and no library's: those know nothing of tenants."""

    default_site = "fiscal_project.console.site.ConsoleSite"

    def ready(self) -> None:
        super().ready()
        request_finished.connect(_forget_language)
        for label in (*settings.FISCAL_APPS, "fiscal_project"):
            root = Path(apps.get_app_config(label).path)
            packages = (marker.parent for marker in root.rglob("admin/__init__.py"))
            modules = (module.with_suffix("") for module in root.rglob("admin.py"))
            for found in sorted([*packages, *modules]):
                import_module(".".join(found.relative_to(root.parent).parts))


def _forget_language(**_signal: object) -> None:
    """The API chooses no language, and would answer in that of the thread's last page."""
    translation.deactivate()
