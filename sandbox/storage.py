"""The sandbox's memory. Kept in a journal file, so that a restart forgets nothing."""

import json
import threading
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Any


class Table(MutableMapping[str, Any]):
    """A dict of JSON values. A changed value must be assigned again to be kept."""

    def __init__(self, path: Path) -> None:
        self._rows: dict[str, Any] = {}
        self._lock = threading.Lock()
        self._journal = path.open("a+b")
        self._journal.seek(0)
        whole = 0
        for line in self._journal:
            if not line.endswith(b"\n"):
                break
            self._apply(*json.loads(line))
            whole += len(line)
        # A kill can leave half a line behind.
        self._journal.truncate(whole)

    def _apply(self, key: str, value: Any) -> None:
        if value is None:
            self._rows.pop(key, None)
        else:
            self._rows[key] = value

    def __setitem__(self, key: str, value: Any) -> None:
        line = json.dumps([key, value]).encode() + b"\n"
        with self._lock:
            self._apply(key, value)
            self._journal.write(line)
            self._journal.flush()

    def __delitem__(self, key: str) -> None:
        self[key] = None

    def __getitem__(self, key: str) -> Any:
        return self._rows[key]

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._rows))

    def __len__(self) -> int:
        return len(self._rows)

    def clear(self) -> None:
        with self._lock:
            self._rows.clear()
            self._journal.truncate(0)
