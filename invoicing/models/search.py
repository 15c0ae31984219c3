"""A buyer's name and tax id as words, folded alike in the index and in what is typed."""

import re

from django.contrib.postgres.search import SearchVector
from django.db.models import F, Func, TextField, Value

_ACCENTED = "áàâäãåéèêëíìîïóòôöõøúùûüñç"
_PUNCTUATION = ".,-/'’&@_:+"
_FROM = _ACCENTED + _ACCENTED.upper() + _PUNCTUATION
_TO = "aaaaaaeeeeiiiioooooouuuunc" * 2 + " " * len(_PUNCTUATION)


def buyer_words() -> SearchVector:
    """PostgreSQL's own `unaccent` is an extension that not every server has."""
    folded = (
        Func(F(name), Value(_FROM), Value(_TO), function="translate", output_field=TextField())
        for name in ("buyer_name", "buyer_tax_id")
    )
    return SearchVector(*folded, config="simple")


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.translate(str.maketrans(_FROM, _TO)))
