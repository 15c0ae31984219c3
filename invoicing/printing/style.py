"""Words, numbers and dates as one language and country write them."""

from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol, get_group_symbol

from adapters.money import plain, trimmed
from invoicing.printing.words import printed_language, words_in

NO_BREAK = "\N{NO-BREAK SPACE}"


class Style:
    def __init__(self, language: str, country: str) -> None:
        self.language = printed_language(language)
        self.words = words_in(language)
        self._locale = _locale(language.partition("-")[0], country)
        group = get_group_symbol(self._locale)
        # Not every font has the narrow space that French groups with.
        marks = {",": NO_BREAK if group.isspace() else group, ".": get_decimal_symbol(self._locale)}
        self._marks = str.maketrans(marks)

    def number(self, value: Decimal, places: int = 2) -> str:
        """With at least `places` decimals, and never rounded."""
        return format(trimmed(value, places), ",f").translate(self._marks)

    def money(self, value: Decimal, currency: str) -> str:
        return f"{self.number(value)}{NO_BREAK}{currency}"

    def percent(self, rate: Decimal) -> str:
        return f"{plain(rate * 100).translate(self._marks)}{NO_BREAK}%"

    def day(self, value: date) -> str:
        return value.isoformat() if self.language == "en" else f"{value:%d/%m/%Y}"

    def moment(self, value: datetime) -> str:
        return f"{self.day(value.date())} {value:%H:%M}"

    def country(self, code: str) -> str:
        name: str = self._locale.territories.get(code, code)
        return name


def _locale(language: str, country: str) -> Locale:
    for territory in (country, None):
        with suppress(UnknownLocaleError):
            return Locale(language, territory)
    return Locale("en")
