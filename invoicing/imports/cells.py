"""What one cell says. Each reader raises `ValueError` with what is wrong."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from anyascii import anyascii
from django.utils.translation import gettext as _

from adapters.money import plain, round_to
from invoicing.imports.faults import quoted

Cell = str | Decimal | date | time | timedelta
Choice = TypeVar("Choice")

MOST_PLACES = 8
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\x1a]|_x000D_")
# The two ways of making a spreadsheet keep a CSV's cell as text.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([=+@\d-].*)""")
_FAILED_FORMULA = re.compile(r"#[¡¿]?(N/[AD]|[A-ZÑ/0]{3,8}[!?])|#{3,}")
_SHORTENED = re.compile(r"\d([.,]\d+)?E\+\d\d")
_NUMBER_IN = {
    ".": re.compile(r"-?([0-9]*|[1-9][0-9]{0,2}([, '][0-9]{3})+)(\.[0-9]+)?"),
    ",": re.compile(r"-?([0-9]*|[1-9][0-9]{0,2}([. '][0-9]{3})+)(,[0-9]+)?"),
}
_EXPONENT = re.compile(r"-?[0-9]([.,][0-9]+)?[eE][+-]?[0-9]{1,2}")
_NO_NAME = re.compile(r"(grand |sub)?total(es| general)?:?|\W+", re.IGNORECASE)
_SIGNS = {"USD": r"US\$|\$", "ARS": r"AR\$|\$", "EUR": "€"}
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "si", "s", "verdadero", "vero"), True),
    **dict.fromkeys(("oui", "vrai"), True),
    **dict.fromkeys(("false", "no", "n", "0", "falso", "non", "faux"), False),
}


def tidy(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return kept[1] or kept[2] or "" if kept else text


def folded(text: str) -> str:
    """The same whatever the case, accents, spaces and punctuation."""
    return re.sub("[^a-z0-9]", "", anyascii(text).lower())


def text_in(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return plain(cell)
    if not isinstance(cell, str):
        raise ValueError(_("The spreadsheet has turned this into a date. Type it again as text."))
    if _FAILED_FORMULA.fullmatch(cell):
        raise ValueError(_("%(text)s is a spreadsheet's error.") % {"text": quoted(cell)})
    if _SHORTENED.fullmatch(cell):
        message = _("The spreadsheet has shortened this to %(text)s. Format the column as text.")
        raise ValueError(message % {"text": quoted(cell)})
    if "\ufffd" in cell:
        raise ValueError(_("%(text)s has lost a letter. Type it again.") % {"text": quoted(cell)})
    return cell


def code_in(cell: Cell) -> str:
    """A tax id, a phone number or a postal code, which some programs write as 28001.0."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", text_in(cell))


def name_in(cell: Cell) -> str:
    name = text_in(cell)
    if _NO_NAME.fullmatch(name):
        raise ValueError(_("%(text)s is not a name. Remove the row.") % {"text": quoted(cell)})
    return name


def flag_in(cell: Cell) -> bool:
    flag = _FLAGS.get(folded(text_in(cell)))
    if flag is None:
        raise ValueError(_("%(text)s is neither yes nor no.") % {"text": quoted(cell)})
    return flag


def choice_in(cell: Cell, choices: Mapping[str, Choice]) -> Choice:
    """The keys of `choices` are folded."""
    choice = choices.get(folded(text_in(cell)))
    if choice is None:
        known = ", ".join(list(dict.fromkeys(map(str, choices.values())))[:15])
        message = _("%(text)s is unknown. Give one of: %(choices)s.")
        raise ValueError(message % {"text": quoted(cell), "choices": known})
    return choice


def number_in(cell: Cell, currency: str, decimal_mark: Callable[[], str]) -> Decimal:
    """`decimal_mark` is asked only about the likes of 1.234, and may answer with nothing."""
    if isinstance(cell, Decimal) and cell.is_finite():
        has_tail = int(cell.as_tuple().exponent) < -MOST_PLACES
        return round_to(cell, MOST_PLACES) if has_tail else cell
    found = readings(cell if isinstance(cell, str) else text_in(cell), currency)
    if not found:
        raise ValueError(_("%(text)s is not a number.") % {"text": quoted(cell)})
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if mark := decimal_mark():
        return found[mark]
    message = _(
        "%(text)s may mean thousands or decimals. "
        "State the decimal mark, in the form or with --decimal-mark."
    )
    raise ValueError(message % {"text": quoted(cell)})


@lru_cache(maxsize=1024)
def readings(text: str, currency: str) -> Mapping[str, Decimal]:
    """The number under each decimal mark that it can be read with."""
    sign = f"(?:{currency}|{_SIGNS.get(currency, currency)})"
    bare = text[:60].replace("\N{MINUS SIGN}", "-").replace("’", "'").removeprefix("+")
    bare = re.sub(r"^\((.*)\)$|^(.*\d)-$", r"-\1\2", bare)
    bare = re.sub(f"^(-?){sign} ?| ?{sign}$", r"\1", bare)
    if _EXPONENT.fullmatch(bare):
        return dict.fromkeys(_NUMBER_IN, Decimal(bare.replace(",", ".")))
    return {
        mark: Decimal(re.sub(f"[^0-9{mark}-]", "", bare).replace(",", "."))
        for mark, pattern in _NUMBER_IN.items()
        if pattern.fullmatch(bare) and bare[-1:].isdigit()
    }
