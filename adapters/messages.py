"""Sentences for people. Adapters say them in English, and the console translates them."""

from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import Self


class Message(str):
    """An English sentence that remembers its gettext id and its parameters.

        Message("The certificate expired on %(day)s.", day=day)

    Write the id as a literal, so that `.ci/messages` finds it. An id with parameters writes a per
    cent sign as `%%`. A parameter is translated only if it is a `Message` itself. `str(error)`
    gives back the `Message` that an exception was raised with; `+`, f-strings and slices do not.
    """

    id: str
    params: dict[str, str]

    def __new__(cls, id: str, /, **params: object) -> Self:
        texts = {name: str(value) for name, value in params.items()}
        message = super().__new__(cls, id % texts if texts else id)
        message.id, message.params = id, texts
        return message

    def __str__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[Callable[[], "Message"], tuple[()]]:
        return partial(Message, self.id, **self.params), ()


def joined(texts: Iterable[str], separator: str = " ") -> str:
    """Like `separator.join`, but each `Message` can still be translated. Skips empty texts."""
    parts = {str(index): text for index, text in enumerate(texts) if text}
    if len(parts) < 2:
        return next(iter(parts.values()), "")
    return Message(separator.replace("%", "%%").join(f"%({name})s" for name in parts), **parts)


def either(options: Iterable[object]) -> str:
    """One or more options, as "a or b or c"."""
    return reduce(
        lambda one, other: Message("%(one)s or %(other)s", one=one, other=other), map(str, options)
    )


def about(subject: object, text: str) -> str:
    """A sentence with the name of what it is about before it."""
    return joined((str(subject), text), ": ")
