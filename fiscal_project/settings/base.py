"""Apps, storage, security, mail and logs."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from corsheaders.defaults import default_headers

from adapters.registry import folders_named
from adapters.site import Operator
from fiscal_project.regimes import FEATURES

env = environ.Env()

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the checkout's top-level folders inside this package.
BASE_DIR = _PACKAGE.parent if (_PACKAGE.parent / "manage.py").exists() else _PACKAGE

FISCAL_OPERATOR = dict(Operator.from_environment(os.environ).settings)
FISCAL_BASE_URL: str = env.str("FISCAL_BASE_URL", "http://127.0.0.1:8000").rstrip("/")
FISCAL_DATA_DIR = Path(env.str("FISCAL_DATA_DIR", ".fiscal")).resolve()
FISCAL_ENCRYPTION_KEYS: list[str] = env.list("FISCAL_ENCRYPTION_KEYS", default=[])
FISCAL_EXCHANGE_DAYS: int = env.int("FISCAL_EXCHANGE_DAYS", 90)
FISCAL_NUDGE_SENDER = "fiscal_project.celery:enqueue"

# Django refuses to sign anything while this is empty.
SECRET_KEY: str = FISCAL_OPERATOR.get("SECRET_KEY", "")
DEBUG: bool = env.bool("FISCAL_DEBUG", False)
ROOT_URLCONF = "fiscal_project.urls"
WSGI_APPLICATION = "fiscal_project.wsgi.application"

FISCAL_APPS = [
    *("accounts", "invoicing", "contingency", "economics_sync"),
    *(feature.app for feature in FEATURES if feature.app),
]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "corsheaders",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "anymail",
    "pgtrigger",
    "django_celery_beat",
    *FISCAL_APPS,
    "fiscal_project",
]
MIDDLEWARE = [
    "accounts.api.middleware.RequestContext",
    "fiscal_project.monitoring.logs.RequestLog",
    "corsheaders.middleware.CorsMiddleware",
    "django.middleware.security.SecurityMiddleware",
    # Answers /v1 itself, so that a sale pays for nothing below.
    "accounts.api.middleware.ApiShortcut",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates", *folders_named("templates")],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# Storage

DATABASE_URL: str = env.str("DATABASE_URL", "")
# Without DATABASE_URL, a socket that does not exist keeps us out of some other local database.
_NO_DATABASE = {
    "ENGINE": "django.db.backends.postgresql",
    "NAME": "fiscal",
    "HOST": "/DATABASE_URL is not set",
}
DATABASES: dict[str, dict[str, Any]] = {
    "default": {
        **(env.db_url_config(DATABASE_URL) if DATABASE_URL else _NO_DATABASE),
        "CONN_MAX_AGE": env.int("FISCAL_CONNECTION_SECONDS", 600),
        "CONN_HEALTH_CHECKS": True,
    }
}
DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
# Only `accounts.sql` prepares. Behind a pooler that cannot follow, FISCAL_PREPARE_QUERIES=false.
if env.bool("FISCAL_PREPARE_QUERIES", True):
    DATABASES["default"]["OPTIONS"]["prepare_threshold"] = 2
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL: str = env.str("REDIS_URL", "")

MEDIA_ROOT = FISCAL_DATA_DIR / "files"
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700
STORAGES = {
    "default": {
        "BACKEND": env.str("FISCAL_STORAGE_BACKEND", "django.core.files.storage.FileSystemStorage"),
        "OPTIONS": env.json("FISCAL_STORAGE_OPTIONS", {}),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

# Language and time

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español")]
LOCALE_PATHS = [BASE_DIR / "locale", *folders_named("locale")]
TIME_ZONE = "UTC"
USE_TZ = True

# Security

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

_PUBLIC = urlsplit(FISCAL_BASE_URL)
_HTTPS = _PUBLIC.scheme == "https"
ALLOWED_HOSTS = [
    _PUBLIC.hostname,
    *("127.0.0.1", "localhost", "[::1]"),
    *env.list("FISCAL_ALLOWED_HOSTS", default=[]),
]
CSRF_TRUSTED_ORIGINS = [f"{_PUBLIC.scheme}://{_PUBLIC.netloc}"]
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _HTTPS
SECURE_HSTS_SECONDS = env.int("FISCAL_HSTS_SECONDS", 365 * 24 * 3600) if _HTTPS else 0
# TLS ends at the operator's proxy, which must set this header. Probes come from behind it.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _HTTPS else None
SECURE_REDIRECT_EXEMPT = [r"^health$", r"^ready$", r"^metrics$", r"^inbound/\w+/sandbox$"]

CORS_ALLOWED_ORIGINS: list[str] = env.list("FISCAL_CORS_ORIGINS", default=[])
CORS_URLS_REGEX = r"^/v1/"
CORS_ALLOW_HEADERS = [
    *default_headers,
    *("idempotency-key", "x-request-id"),
    *("x-fiscalization-account", "x-fiscalization-timeout", "x-fiscalization-version"),
]
CORS_EXPOSE_HEADERS = [
    *("Link", "Retry-After", "X-Request-ID", "X-Fiscalization-Version", "X-Idempotent-Replayed"),
    *("X-RateLimit-Limit", "X-RateLimit-Remaining", "X-RateLimit-Reset"),
]

# Mail

DEFAULT_FROM_EMAIL = SERVER_EMAIL = env.str("FISCAL_MAIL_FROM", "Fiscal <fiscal@localhost>")
EMAIL_TIMEOUT = 20
ANYMAIL: dict[str, Any] = {
    name: FISCAL_OPERATOR[variable]
    for name, variable in (
        ("POSTMARK_SERVER_TOKEN", "POSTMARK_TOKEN"),
        ("POSTMARK_API_URL", "POSTMARK_API_URL"),
        ("WEBHOOK_SECRET", "POSTMARK_WEBHOOK_SECRET"),
    )
    if FISCAL_OPERATOR.get(variable)
}
if "POSTMARK_SERVER_TOKEN" in ANYMAIL:
    EMAIL_BACKEND = "anymail.backends.postmark.EmailBackend"
elif _smtp_url := FISCAL_OPERATOR.get("SMTP_URL"):
    globals().update(env.email_url_config(_smtp_url))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = FISCAL_DATA_DIR / "mail"

# Logs

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "fiscal_project.monitoring.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": env.str("FISCAL_LOG_LEVEL", "INFO").upper()},
    "loggers": {
        # No handler of its own, so that Django mails no traceback to anyone.
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
        **{
            chatty: {"level": "WARNING"}
            for chatty in (
                *("axes", "celery", "django_celery_beat", "factur-x", "fontTools", "httpx2"),
                *("signxml", "stripe", "urllib3", "weasyprint"),
            )
        },
    },
}
