import io

import openpyxl
import pytest

from accounts.actors import SYSTEM
from adapters.errors import Invalid
from invoicing.imports.services import import_file


def workbook(*rows, edit=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if edit:
        edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.fixture
def load(shop):
    def run(content, kind="products", company=shop.company, **options):
        data = content.encode() if isinstance(content, str) else content
        return import_file(SYSTEM, company, kind, data, **options)

    return run


@pytest.fixture
def refused(load):
    """The messages of an import that has to fail."""

    def run(*arguments, **options):
        with pytest.raises(Invalid) as refusal:
            load(*arguments, **options)
        return [problem.message for problem in refusal.value.problems]

    return run
