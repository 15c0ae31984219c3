"""Reads the operator's e-conomic settings: retry delays and limit, and the time for PDFs."""

from datetime import timedelta

from django.core.exceptions import ImproperlyConfigured

from accounts.operator_settings import operator, whole_number

DEFAULT_WAITS = "60,300,900,3600,14400"


def max_attempts() -> int:
    """How many automatic retries follow the first try."""
    return whole_number("ECONOMIC_MAX_ATTEMPTS", 5)


def wait_after(retries: int) -> timedelta:
    """The last wait repeats."""
    text = operator().get("ECONOMIC_RETRY_SECONDS", DEFAULT_WAITS)
    waits = [each.strip() for each in text.split(",")]
    if not all(each.isdecimal() for each in waits):
        raise ImproperlyConfigured(
            f"FISCAL_ECONOMIC_RETRY_SECONDS must be like {DEFAULT_WAITS}, not {text!r}."
        )
    return timedelta(seconds=int(waits[min(retries, len(waits) - 1)]))


def pdf_seconds() -> int:
    """How long one run may spend on attachments. Rendering takes a whole core."""
    return whole_number("ECONOMIC_PDF_SECONDS", 20)
