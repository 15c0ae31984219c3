"""Checks the shape of XML: by our own small grammar always, by the official schema if present."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element

AMOUNT = r"[+-]?\d{1,12}(\.\d{0,2})?"
RATE = r"\d{1,3}(\.\d{0,2})?"
DATE = r"\d\d-\d\d-\d{4}"
YES_NO = "[SN]"


class MalformedError(Exception):
    """The text names the element at fault."""


class Grammar:
    """`branches` gives each element's children as a regular expression over their names, and
    `leaves` each text's. A key is a name, several apart by spaces, or `Parent/Name`.
    """

    def __init__(self, branches: Mapping[str, str], leaves: Mapping[str, str]) -> None:
        self._branches = {
            name: re.compile(re.sub(r"[A-Z]\w+", r"(?:\g<0>;)", children).replace(" ", ""))
            for names, children in branches.items()
            for name in names.split()
        }
        self._leaves = {
            name: re.compile(pattern, re.DOTALL | re.ASCII)
            for names, pattern in leaves.items()
            for name in names.split()
        }

    def check(self, element: Element, parent: str = "") -> None:
        name, inner = name_of(element), children(element)
        if name == "Signature":
            return
        branch = self._branches.get(f"{parent}/{name}") or self._branches.get(name)
        if branch is None:
            leaf = self._leaves.get(name)
            if leaf is None or inner or not leaf.fullmatch(element.text or ""):
                raise MalformedError(name)
        elif not branch.fullmatch("".join(f"{name_of(each)};" for each in inner)):
            raise MalformedError(name)
        for each in inner:
            self.check(each, name)


def parse(data: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise MalformedError(error.msg) from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise MalformedError("DOCTYPE")
    return root


def check_officially(element: Element, reference: Path | None, schema_file: str) -> None:
    if reference is not None and not (schema := official_schema(reference / schema_file))(element):
        raise MalformedError(str(schema.error_log))


@cache
def official_schema(path: Path) -> etree.XMLSchema:
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalSignatureSchema(path.parent.parent / "xsd"))
    return etree.XMLSchema(etree.parse(path, parser))


class _LocalSignatureSchema(etree.Resolver):
    def __init__(self, folder: Path) -> None:
        self._file = folder / "xmldsig-core-schema.xsd"

    def resolve(self, url: str, _public_id: str, context: Any) -> Any:  # type: ignore[override]
        if url.endswith(self._file.name):
            return self.resolve_filename(str(self._file), context)  # type: ignore[attr-defined]
        return None


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def namespace_of(element: Element) -> str:
    return element.tag.rpartition("}")[0].lstrip("{")


def children(element: Element) -> list[Element]:
    return list(element.iterchildren("*"))


def find(element: Element, path: str) -> Element | None:
    """By local names, from the element's own children down."""
    return element.find(_in_any_namespace(path))


def find_all(element: Element, path: str) -> list[Element]:
    return element.findall(_in_any_namespace(path))


def text(element: Element, path: str) -> str:
    return element.findtext(_in_any_namespace(path), "").strip()


def node(name: str, *content: Element | str | None, prefixes: Any = None) -> Element:
    element = etree.Element(name, nsmap=prefixes)
    for item in content:
        if isinstance(item, str):
            element.text = item
        elif item is not None:
            element.append(item)
    return element


@cache
def _in_any_namespace(path: str) -> str:
    return re.sub(r"\w+", r"{*}\g<0>", path)
