from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from accounts.encryption import KeyMissing
from accounts.key_rotation import reencrypt_all


class Command(BaseCommand):
    help = (
        "Encrypts every stored secret with the first key in FISCAL_ENCRYPTION_KEYS. "
        "Beforehand, put the new key in front of the old ones and restart every process."
    )

    def handle(self, *args: Any, **options: Any) -> None:
        if len(settings.FISCAL_ENCRYPTION_KEYS) < 2:
            raise CommandError(
                "FISCAL_ENCRYPTION_KEYS lists one key. Put a new one in front of it "
                "(`openssl rand -base64 32`, then a comma), restart, and run this again."
            )
        try:
            for column, count in reencrypt_all():
                self.stdout.write(f"{column}: {count}")
        except KeyMissing as error:
            raise CommandError(f"{error} Add it back and run this again.") from error
        self.stdout.write("Done. Only the first key is needed now, except to read older backups.")
