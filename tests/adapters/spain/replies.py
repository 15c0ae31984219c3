"""Damaging a reply as networks and proxies do."""

from hypothesis import strategies as st
from lxml import etree


@st.composite
def garbled(draw, body):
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
