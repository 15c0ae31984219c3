"""Settings of the console. It extends the lists of `base` in place."""

from datetime import timedelta

from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from fiscal_project.settings.base import INSTALLED_APPS, MIDDLEWARE, STATIC_URL

INSTALLED_APPS[:0] = ["unfold.apps.BasicAppConfig", "fiscal_project.console.apps.ConsoleConfig"]
INSTALLED_APPS.extend(["axes", "django_otp"])
MIDDLEWARE.extend(
    [
        "django_otp.middleware.OTPMiddleware",
        "accounts.console.middleware.LocalHabits",
        "axes.middleware.AxesMiddleware",
    ]
)

LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "admin:index"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# By both, so that a stranger cannot lock someone out, nor one person a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "accounts.callers.client_address"
AXES_USERNAME_CALLABLE = "fiscal_project.console.sign_in.username_tried"
AXES_LOCKOUT_CALLABLE = "fiscal_project.console.sign_in.locked_out"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = False

_TEAL = {
    "50": "#f0fdfa",
    "100": "#ccfbf1",
    "200": "#99f6e4",
    "300": "#5eead4",
    "400": "#2dd4bf",
    "500": "#14b8a6",
    "600": "#0f766e",
    "700": "#115e59",
    "800": "#134e4a",
    "900": "#0b3b38",
    "950": "#042f2e",
}
UNFOLD = {
    "SITE_TITLE": "Fiscal",
    "SITE_HEADER": "Fiscal",
    "SITE_SYMBOL": "receipt_long",
    "SITE_URL": None,
    "SHOW_VIEW_ON_SITE": False,
    "SHOW_LANGUAGES": True,
    "LANGUAGES": {"action": reverse_lazy("admin:language")},
    "ACCOUNT": {
        "navigation": [
            {"title": _("Change password"), "link": reverse_lazy("admin:password_change")},
            {"title": _("Two-step sign-in"), "link": reverse_lazy("admin:second_step")},
        ]
    },
    "SITE_FAVICONS": [{"rel": "icon", "href": f"{STATIC_URL}console/icon.svg"}],
    "COLORS": {"primary": _TEAL},
    "STYLES": [f"{STATIC_URL}console/console.css"],
    "SCRIPTS": [f"{STATIC_URL}console/console.js"],
}
