"""Writing and reading XML safely: no entities, no network, and users' text stays text."""

import re
from collections.abc import Iterable
from typing import TypeAlias

from lxml import etree

from adapters.messages import Message

Element: TypeAlias = etree._Element
Content: TypeAlias = "Element | Iterable[Content] | str | int | None"

SOAP_11 = "http://schemas.xmlsoap.org/soap/envelope/"
_TEXT = (str, int)
_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse(data: bytes) -> Element:
    """Raises `ValueError` for broken XML and for any document type declaration."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(Message("Not well-formed XML: %(reason)s", reason=error.msg)) from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise ValueError(Message("XML with a document type declaration is not accepted."))
    return root


def serialize(root: Element, *, declaration: bool = True) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=declaration)


class Builder:
    """Makes the elements of one namespace: `tag("Name", "text")`, `tag("Parent", children)`.

    `None` is skipped wherever it stands, and `optional` gives it for an element with no content.
    """

    def __init__(self, namespace: str = "", prefixes: dict[str | None, str] | None = None) -> None:
        self._brace = f"{{{namespace}}}" if namespace else ""
        self._prefixes = prefixes

    def __call__(self, name: str, /, *content: Content, **attributes: str) -> Element:
        element = etree.Element(self._brace + name, attributes, self._prefixes)  # type: ignore[arg-type]
        _fill(element, content)
        return element

    def optional(self, name: str, /, *content: Content) -> Element | None:
        element = self(name, *content)
        return element if element.text or len(element) else None


def _fill(element: Element, content: Iterable[Content]) -> None:
    for item in content:
        if isinstance(item, _TEXT):
            element.text = _FORBIDDEN_IN_XML.sub(" ", str(item))
        elif isinstance(item, etree._Element):
            element.append(item)
        elif item is not None:
            _fill(element, item)


def soap_envelope(body: Element) -> bytes:
    soap = Builder(SOAP_11, {"soapenv": SOAP_11})
    return serialize(soap("Envelope", soap("Body", body)))


def local_name(element: Element) -> str:
    return etree.QName(element).localname


def find_all(element: Element, path: str) -> list[Element]:
    """Descendants by local names, in any namespace. The path's first step may be at any depth."""
    return element.findall(".//" + "/".join(f"{{*}}{step}" for step in path.split("/")))


def find(element: Element, path: str) -> Element | None:
    return next(iter(find_all(element, path)), None)


def text(element: Element, path: str) -> str:
    found = find(element, path)
    return (found.text or "").strip() if found is not None else ""
