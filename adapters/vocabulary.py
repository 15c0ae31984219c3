"""What people in a regime's country call the columns and values of the files that they import."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Headings = Mapping[str, str | tuple[str, ...]]
"""Names parted by commas, by the API's field name. A tuple ranks them, the closest first, for a
file that has several: `("name", "product", "description")`. Ranks hold across languages."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Vocabulary:
    products: Headings = field(default_factory=dict)
    clients: Headings = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)
    """Other names, parted by commas, for a kind of product or person, or for a tax category."""
