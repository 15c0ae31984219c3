"""Damaging a reply as networks and proxies do."""

from hypothesis import strategies as st
from lxml import etree


@st.composite
def garbled_xml(draw, body):
    """Cut short, with bytes overwritten, or well-formed with an element emptied or gone."""
    how = draw(st.sampled_from(["cut", "overwrite", "drop", "retext"]))
    at = draw(st.integers(0, len(body) - 1))
    if how == "cut":
        return body[:at]
    if how == "overwrite":
        noise = draw(st.binary(min_size=1, max_size=4))
        return body[:at] + noise + body[at + len(noise) :]
    root = etree.fromstring(body)
    element = draw(st.sampled_from(list(root.iterdescendants("*"))))
    if how == "drop":
        element.getparent().remove(element)
    else:
        element.text = draw(st.sampled_from(["", "?", "-1", "ñ", "9" * 5000]))
    return etree.tostring(root)


NOT_REPLIES = (
    b"",
    b"<html><body>Mantenimiento</body></html>",
    b'{"error": "gateway"}',
    b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>',
    b"\x1f\x8b\x08broken",
)


def damaged(data):
    """The bytes with a stretch cut out, or replaced by noise."""

    def splice(start, length, junk):
        return data[:start] + junk + data[start + length :]

    places = st.integers(0, len(data))
    return st.builds(splice, places, st.integers(0, 3) | places, st.binary(max_size=4))


def variants(value, junk):
    """A JSON value with each of its parts in turn left out, or replaced by each of `junk`."""
    yield from junk
    if isinstance(value, dict):
        for name, inner in value.items():
            yield {key: each for key, each in value.items() if key != name}
            yield from ({**value, name: each} for each in variants(inner, junk))
    elif isinstance(value, list):
        yield from ([each] for each in variants(value[0], junk))
