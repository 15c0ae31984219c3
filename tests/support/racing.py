"""Starting database work at the same moment, each on a connection of its own."""

import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection


def race(function, items):
    """What each call returned or raised, in order."""
    items = list(items)
    start = threading.Barrier(len(items))

    def run(item):
        connection.ensure_connection()
        start.wait()
        try:
            return function(item)
        except Exception as error:  # noqa: BLE001
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(run, items))
