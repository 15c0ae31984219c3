"""Translating an adapter's `Message`, at once or after it has been stored.

A text column holds the finished sentence, which the API and logs show. The row's `kept_messages`
holds that sentence's id and parameters, so that the console can say it in the reader's language.
"""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext

from adapters.messages import Message

Kept = Mapping[str, Any] | None
"""A row's `kept_messages`: each message in JSON, by the text that was stored for it."""


def translated(text: object, kept: Kept = None) -> str:
    """A message, error or stored text in the active language.

    A plain string, such as one stored by 1.0.0, is translated only if all of it is an id.
    """
    message = restored(str(text), kept)
    if not isinstance(message, Message):
        return gettext(message)
    params = {
        name: translated(value) if isinstance(value, Message) else value
        for name, value in message.params.items()
    }
    return gettext(message.id) % params if params else gettext(message.id)


def keep(*texts: str) -> dict[str, Any] | None:
    """The `kept_messages` of a row that stores these texts."""
    # orjson takes only an exact `str` as a key.
    return {str.__str__(text): as_json(text) for text in texts if isinstance(text, Message)} or None


def restored(text: str, kept: Kept) -> str:
    """The `Message` that a stored text was, or else the text."""
    if isinstance(text, Message) or not kept or text not in kept:
        return text
    return _from_json(kept[text])


def as_json(text: str) -> Any:
    if not isinstance(text, Message):
        return text
    return {"id": text.id, "params": {name: as_json(each) for name, each in text.params.items()}}


def _from_json(stored: Any) -> str:
    if isinstance(stored, str):
        return stored
    return Message(stored["id"], **{name: _from_json(v) for name, v in stored["params"].items()})
