"""The server operator's settings."""

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from adapters.site import Operator


def operator() -> Operator:
    """Return the `FISCAL_*` settings of the server's operator."""
    return Operator(settings.FISCAL_OPERATOR)


def whole_number(name: str, default: int) -> int:
    """Return the setting `FISCAL_<name>` as an integer, or the default if it is not set."""
    text = operator().get(name, str(default))
    if not text.isdecimal():
        raise ImproperlyConfigured(f"FISCAL_{name} must be a whole number, not {text!r}.")
    return int(text)
