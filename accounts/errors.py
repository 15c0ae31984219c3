"""Refusals other than bad input, which is `adapters.errors.Invalid` everywhere."""


class Conflict(Exception):  # noqa: N818
    """The request is well formed, but the thing it is about is not in a state to allow it."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
