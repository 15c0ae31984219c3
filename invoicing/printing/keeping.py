"""Caches rendered PDFs in Django's file storage.

A missing PDF is rendered again, and a download still works when the storage fails.
"""

import logging
from collections.abc import Callable
from contextlib import suppress

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

logger = logging.getLogger(__name__)


def kept(folder: str, name: str, render: Callable[[], bytes]) -> bytes:
    """The folder holds one document, so anything else in it is out of date."""
    if found := _read(f"{folder}/{name}"):
        return found
    pdf = render()
    try:
        _replace_all(folder, name, pdf)
    except Exception:  # Each storage backend has errors of its own.
        logger.warning("A PDF could not be stored.", exc_info=True)
    return pdf


def _read(path: str) -> bytes | None:
    try:
        with default_storage.open(path) as file:
            content: bytes = file.read()
    except FileNotFoundError:
        return None
    except Exception:
        logger.warning("A stored PDF could not be read.", exc_info=True)
        return None
    # A crash, or a writer still at work, leaves a file without its end.
    return content if content.rstrip().endswith(b"%%EOF") else None


def _replace_all(folder: str, name: str, pdf: bytes) -> None:
    with suppress(FileNotFoundError):
        for stale in default_storage.listdir(folder)[1]:
            default_storage.delete(f"{folder}/{stale}")
    path = f"{folder}/{name}"
    stored_as = default_storage.save(path, ContentFile(pdf))
    if stored_as != path:
        default_storage.delete(stored_as)
