"""Whether this process can take a sale."""

from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


class Readiness:
    """The broker and the authorities play no part: sales go on without them."""

    def __init__(self) -> None:
        self._migrated = False

    def obstacle(self) -> str:
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1")
            self._migrated = self._migrated or is_migrated()
        except Error:
            return "The database does not answer."
        return "" if self._migrated else "The database needs `fiscal manage migrate`."
