"""Adapters know no gettext and speak English. Their sentences are translated as they are shown.

The catalogue has each one with `{0}`, `{1}` where it takes values, and a finished sentence is
matched against those. One that matches none stays as it is.
"""

import re
from functools import cache
from pathlib import Path

from babel.messages.mofile import read_mo
from django.conf import settings
from django.utils.translation import get_language, gettext

LONGEST = 600
_SLOT = re.compile(r"\{\d\}")
_SEAM = re.compile(r"(?<=[.:]) ")


def translated(text: object) -> str:
    english = str(text)
    patterns = _patterns((get_language() or "en")[:2])
    if not patterns or not english or len(english) > LONGEST:
        return english
    if (known := gettext(english)) != english:
        return known
    for pattern, translation in patterns:
        if found := pattern.fullmatch(english):
            return translation.format(*map(_value, found.groups()))
    first, *rest = _SEAM.split(english, maxsplit=1)
    if not rest:
        return english
    opening = f"{translated(first[:-1])}:" if first.endswith(":") else translated(first)
    return f"{opening} {translated(rest[0])}"


def _value(text: str) -> str:
    """A code such as `other`, which is to be typed as it is, has no capital and no space."""
    return text if text.islower() and " " not in text else translated(text)


@cache
def _patterns(language: str) -> list[tuple[re.Pattern[str], str]]:
    """The one with the most fixed text comes first."""
    path = Path(settings.LOCALE_PATHS[0], language, "LC_MESSAGES", "django.mo")
    if not path.exists():
        return []
    with path.open("rb") as file:
        pairs = [(str(each.id), str(each.string)) for each in read_mo(file) if "{0}" in each.id]
    return [
        (re.compile("(.*?)".join(map(re.escape, _SLOT.split(english)))), translation)
        for english, translation in sorted(pairs, key=lambda pair: -len(pair[0]))
    ]
