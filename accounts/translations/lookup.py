"""Finding the best explanation there is, without ever waiting for the network."""

from collections.abc import Iterable
from hashlib import sha256

from accounts.background import nudge
from accounts.models import MachineTranslation
from accounts.operator_settings import operator
from accounts.translations.scrubbing import scrub
from adapters.errors import Explanation
from adapters.registry import regime_class

MACHINE_MARKS = {"en": "(Machine translation.)", "es": "(Traducción automática.)"}
_SHOWN = (MachineTranslation.Status.UNREVIEWED, MachineTranslation.Status.APPROVED)


def look_up(
    regime_name: str, code: str, message: str, language: str, private: Iterable[str]
) -> Explanation:
    language = language[:2] if language[:2] in MACHINE_MARKS else "en"
    if known := regime_class(regime_name).explain(code, language):
        return known
    if message and operator().get("ANTHROPIC_API_KEY"):
        found = _cached(regime_name, code, scrub(message, private), language)
        if found.status in _SHOWN:
            meaning = f"{found.meaning} {MACHINE_MARKS[language]}"
            return Explanation(meaning, tuple(found.steps.splitlines()))
    return Explanation(message or code, ())


def _cached(regime: str, code: str, original: str, language: str) -> MachineTranslation:
    # The text is part of the key, so no tenant reads what was made from another's message.
    digest = sha256("\n".join((regime, code, language, original)).encode()).hexdigest()
    found, asked_now = MachineTranslation.objects.get_or_create(
        digest=digest,
        defaults={"regime": regime, "code": code[:100], "language": language, "original": original},
    )
    if asked_now:
        nudge("translations")
    return found
