"""Refusals other than bad input, which is `adapters.errors.Invalid` everywhere."""


class Conflict(Exception):  # noqa: N818
    """The request is well formed, but the thing it is about is not in a state to allow it."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class NotFound(Exception):  # noqa: N818
    """No such thing, or another tenant's. `field` is the request field that named it, if any."""

    def __init__(self, message: str, *, field: str = "", code: str = "not_found") -> None:
        super().__init__(message)
        self.field = field
        self.code = code


class Forbidden(Exception):  # noqa: N818
    """The caller is known, and may not do this."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
