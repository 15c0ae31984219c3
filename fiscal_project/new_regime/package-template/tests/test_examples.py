"""Each example's requests give the legal files that are stored beside them."""

from pathlib import Path

import pytest

from tests.support.golden import examples_in


@pytest.mark.parametrize("example", examples_in(Path(__file__).parent.parent / "examples"))
def test_an_example_gives_its_files(example, golden):
    files = golden(example)

    assert all(each.record.reference for each in files)
