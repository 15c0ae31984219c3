"""What is known about the request that this thread is serving."""

from contextvars import ContextVar

request_id: ContextVar[str] = ContextVar("request_id", default="")

country: ContextVar[str] = ContextVar("country", default="")
"""The country of the location that the request turned out to be about, for usage counts."""
