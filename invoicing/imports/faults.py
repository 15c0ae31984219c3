"""How an import says no. Each `Problem`'s message names its own row and column."""

from django.utils.translation import gettext as _

from accounts.messages import translated
from adapters.errors import Invalid, Problem


def bad_file(code: str, message: str) -> Invalid:
    return Invalid.at("file", code, message)


def in_row(number: int, column: str, code: str, message: str) -> Problem:
    place = _("Row %(row)s, column %(column)s") if column else _("Row %(row)s")
    place %= {"row": number, "column": column}
    return Problem("file", code, f"{place}: {translated(message)}")


def quoted(text: object) -> str:
    """Short and printable, because it reaches a terminal."""
    shown = "".join(each if each.isprintable() else "?" for each in str(text)[:41])
    return f'"{shown[:40]}…"' if len(shown) > 40 else f'"{shown}"'
