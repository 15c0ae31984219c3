from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class AccountsConfig(AppConfig):
    name = "accounts"
    verbose_name = _("Set-up")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from anymail.signals import tracking

        from accounts.api.limits import make_counts_unlogged
        from accounts.notifications.mailing import note_tracking

        post_migrate.connect(make_counts_unlogged, sender=self)
        tracking.connect(note_tracking)
