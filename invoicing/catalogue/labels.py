"""The usual categories and exemptions, in words. A company's own are shown as it wrote them."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from accounts import console

_LABELS = {
    "standard": _("Standard"),
    "reduced": _("Reduced"),
    "super_reduced": _("Super-reduced"),
    "intermediate": _("Intermediate"),
    "increased": _("Increased"),
    "zero": _("Zero-rated"),
    "lodging": _("Lodging"),
    "exempt": _("Exempt"),
    "not_subject": _("Not subject"),
    "reverse_charge": _("Reverse charge"),
    "export": _("Export"),
}


def label(name: str) -> str:
    return str(_LABELS.get(name, name))


def named(text: str) -> str:
    """The usual category that a person means by typing its label, or else the text."""
    typed = text.casefold()
    return next((name for name in _LABELS if typed in (name, label(name).casefold())), text)


def percent(rate: Decimal | None) -> str:
    return console.number(None) if rate is None else f"{console.number(rate * 100)}\xa0%"
