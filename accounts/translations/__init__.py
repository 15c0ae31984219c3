"""Authorities' errors in plain words."""

from collections.abc import Iterable

from adapters.errors import Explanation


def explain(
    regime_name: str, code: str, message: str, language: str, *, private: Iterable[str] = ()
) -> Explanation:
    """The adapter's table, else a cached machine translation, else the original.

    `private` lists names and addresses that the message may quote. They never leave the server.
    """
    # Django loads this package for its models, before any model may be imported.
    from accounts.translations.lookup import look_up

    return look_up(regime_name, code, message, language, private)
