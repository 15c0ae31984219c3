"""Reads XML by local names."""

from decimal import Decimal, InvalidOperation

from lxml import etree


def parse(content: bytes) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    root = etree.fromstring(content, parser)
    if root.getroottree().docinfo.internalDTD is not None:
        raise ValueError("Une déclaration de type de document est interdite.")
    return root


class Node:
    def __init__(self, element: etree._Element) -> None:
        self._element = element

    def __getitem__(self, path: str) -> str:
        """The text at a path from here, or nothing."""
        return (self._element.findtext(_any_namespace(path)) or "").strip()

    def all(self, path: str) -> list["Node"]:
        return [Node(each) for each in self._element.findall(_any_namespace(path))]

    def descendants(self, name: str) -> list["Node"]:
        return [Node(each) for each in self._element.iter(f"{{*}}{name}")]

    def one(self, name: str) -> "Node":
        """The first descendant of this name, or an empty node."""
        return next(iter(self.descendants(name)), Node(etree.Element(name)))

    def number(self, path: str) -> Decimal:
        try:
            value = Decimal(self[path])
        except InvalidOperation:
            return Decimal(0)
        return value if value.is_finite() else Decimal(0)


def _any_namespace(path: str) -> str:
    return "/".join(f"{{*}}{step}" for step in path.split("/"))
