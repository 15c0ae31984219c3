"""Taking personal data out of an authority's message. When in doubt, a word goes."""

import re
from collections.abc import Iterable

MAX_LENGTH = 1000
GAP = "[…]"

_LABEL = (
    r"nombre|raz[oó]n|apellido|name|\bnom\b|nome|denominazione"
    r"|direcci[oó]n|domicilio|indirizzo|adresse"
)
_PERSONAL = re.compile(
    "|".join(
        (
            r'"[^"]*"|“[^”]*”|«[^»]*»',
            r"(?<!\w)'[^']*'(?!\w)",
            r"\S*[@\d]\S*",
            r"\w+://\S+",
            # Two or more capitalised words in a row are most likely a name.
            r"\b[A-ZÀ-Þ][a-zß-ÿ]+(?: (?:de |del |la |di |y )*[A-ZÀ-Þ][a-zß-ÿ]+)+",
        )
    )
)
_LABELLED = re.compile(rf"((?:{_LABEL})[\w ]{{0,30}}[:=])[^;\n]*", re.IGNORECASE)


def scrub(message: str, private: Iterable[str] = ()) -> str:
    text = message[:MAX_LENGTH]
    words = {word for each in private for word in re.findall(r"\w{3,}", each)}
    text = _LABELLED.sub(rf"\1 {GAP}", text)
    text = _PERSONAL.sub(GAP, text)
    if words:
        text = re.sub(rf"\b(?:{'|'.join(words)})\b", GAP, text, flags=re.IGNORECASE)
    return " ".join(re.sub(rf"(?:{re.escape(GAP)}\s*)+", f"{GAP} ", text).split())
