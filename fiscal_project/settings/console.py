"""Settings of the console. It extends the lists of `base` in place."""

from fiscal_project.settings.base import INSTALLED_APPS, MIDDLEWARE, STATIC_URL

INSTALLED_APPS[:0] = ["unfold.apps.BasicAppConfig", "fiscal_project.console.apps.ConsoleConfig"]
MIDDLEWARE.append("accounts.console.middleware.LocalHabits")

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
    "COLORS": {"primary": _TEAL},
    "STYLES": [f"{STATIC_URL}console/console.css"],
    "SCRIPTS": [f"{STATIC_URL}console/console.js"],
}
