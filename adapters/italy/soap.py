"""SOAP messages as the SdI sends them: plain XML, or MTOM with or without attachments."""

from base64 import b64decode
from dataclasses import dataclass, field
from email import message_from_bytes
from urllib.parse import unquote

from adapters import messages, xml


@dataclass(frozen=True, slots=True)
class Message:
    envelope: xml.Element
    attachments: dict[str, bytes] = field(default_factory=dict)

    def file(self) -> bytes:
        """The content of `File`, inline or included. Raises `ValueError`."""
        included = xml.find(self.envelope, "File/Include")
        if included is None:
            return b64decode(xml.text(self.envelope, "File"))
        content_id = unquote(included.get("href", "")).removeprefix("cid:")
        if content_id not in self.attachments:
            raise ValueError(
                messages.Message("The message refers to an attachment that it does not hold.")
            )
        return self.attachments[content_id]


def read(content_type: str, body: bytes) -> Message:
    """Raises `ValueError`."""
    if not content_type.lower().lstrip().startswith("multipart/"):
        return Message(xml.parse(body))
    try:
        whole = message_from_bytes(f"Content-Type: {content_type}\r\n\r\n".encode() + body)
    except RecursionError:
        raise ValueError(messages.Message("The message is nested too deeply.")) from None
    parts = {
        str(part.get("Content-ID", index)).strip(" <>"): content
        for index, part in enumerate(whole.walk())
        if index and isinstance(content := part.get_payload(decode=True), bytes)
    }
    start = str(whole.get_param("start", "")).strip("<>")
    return Message(xml.parse(parts.get(start) or next(iter(parts.values()), b"")), parts)
