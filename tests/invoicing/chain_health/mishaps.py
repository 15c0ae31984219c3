"""What only someone with the database's own keys can do."""

from contextlib import contextmanager

from django.db import connection, transaction

from invoicing.models import RecordVersion
from tests.support.database import KEPT_TABLES


@contextmanager
def unguarded():
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        yield cursor


def version_of(sale):
    return RecordVersion.objects.filter(record__invoice=sale["id"])


def rewrite(sale, old, new):
    content = bytes(version_of(sale).get().content)
    assert old in content
    with unguarded():
        version_of(sale).update(content=content.replace(old, new))


class Backup:
    """Every table as it is now."""

    def __init__(self):
        self._tables = {}
        with connection.cursor() as cursor:
            for table in set(connection.introspection.table_names()) - KEPT_TABLES:
                with cursor.copy(f'COPY "{table}" TO STDOUT') as rows:
                    self._tables[table] = b"".join(map(bytes, rows))

    def restore(self):
        with unguarded() as cursor:
            for table, data in self._tables.items():
                cursor.execute(f'DELETE FROM "{table}"')
                with cursor.copy(f'COPY "{table}" FROM STDIN') as rows:
                    rows.write(data)
