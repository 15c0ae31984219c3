"""A file waits in storage between its preview and its import. A user has one at a time."""

from contextlib import suppress
from hashlib import sha256

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from accounts.actors import Actor
from invoicing.imports.faults import bad_file


def keep(actor: Actor, content: bytes) -> str:
    """Returns the digest by which to ask for it."""
    discard(actor)
    default_storage.save(_path(actor), ContentFile(content))
    return sha256(content).hexdigest()


def fetch(actor: Actor, digest: str) -> bytes:
    with suppress(FileNotFoundError), default_storage.open(_path(actor)) as file:
        content: bytes = file.read()
        if sha256(content).hexdigest() == digest:
            return content
    raise bad_file("gone", _("The previewed file has been imported already, or replaced."))


def discard(actor: Actor) -> None:
    default_storage.delete(_path(actor))


def _path(actor: Actor) -> str:
    return f"imports/{actor.id}"
