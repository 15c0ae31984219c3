"""The product's settings, cut off from the environment of whoever runs the tests."""

import base64
import os
import secrets
from pathlib import Path

# A process started by the `spawn` fixture keeps what its test gave it.
if "SPAWNED_BY_TEST" not in os.environ:
    for name in list(os.environ):
        is_ours = name.startswith("FISCAL_") or name in ("DATABASE_URL", "REDIS_URL")
        if (is_ours and name != "FISCAL_REFERENCE_DIR") or name.lower().endswith("_proxy"):
            del os.environ[name]
    os.environ.update(
        FISCAL_SECRET_KEY=secrets.token_urlsafe(50),
        FISCAL_ENCRYPTION_KEYS=base64.urlsafe_b64encode(secrets.token_bytes(32)).decode(),
        FISCAL_DATA_DIR=str(Path(__file__).resolve().parent.parent / ".cache" / "data"),
    )

from fiscal_project.settings import *  # noqa: F403

ALLOWED_HOSTS = ["testserver", "127.0.0.1", "localhost"]
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test client would index the static files anew.
WHITENOISE_AUTOREFRESH = True
# pytest shows the log of a failed test by itself.
LOGGING = {"version": 1, "disable_existing_loggers": False}
