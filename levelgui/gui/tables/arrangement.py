"""Which rows a table shows, and in what order. Free of Qt, so that a worker can do it for a long table."""

import threading
from collections.abc import Sequence
from itertools import compress
from operator import is_not
from typing import Any

import numpy as np

from levelgui.arrays import Ints, ranges
from levelgui.gui.tables.sort_keys import sort_key
from levelgui.progress import watched
from levelgui.report.document import Column

_BATCH = 8192


class Arrangement:
    """Of rows and columns that do not change, so what it has worked out it keeps."""

    def __init__(self, columns: Sequence[Column], rows: Sequence[Any]) -> None:
        self.columns, self.rows = columns, rows
        self._texts: list[str] | None = None
        self._lock = threading.Lock()
        self._sorted: dict[tuple[int, bool], Ints] = {}

    def order(self, text: str, column: int, descending: bool) -> Ints:
        order = self._sorted_by(column, descending) if 0 <= column < len(self.columns) else np.arange(len(self.rows))
        if not text:
            return order
        return order[np.array([text in found for found in self.texts()], dtype=bool)[order]]

    def texts(self) -> list[str]:
        with self._lock:  # whoever comes second waits for the first one's work
            if self._texts is None:
                firsts = watched(range(0, len(self.rows), _BATCH), 1)
                self._texts = [text for i in firsts for text in self._search_texts(self.rows[i : i + _BATCH])]
            return self._texts

    def _search_texts(self, rows: Sequence[Any]) -> list[str]:
        """The filter looks in the text cells of each row."""
        getters = [column.get for column in self.columns if column.decimals is None]
        return ["\n".join(str(text) for get in getters if (text := get(row))).casefold() for row in rows]

    def _sorted_by(self, index: int, descending: bool) -> Ints:
        if (index, descending) not in self._sorted:
            column, rows, firsts = self.columns[index], self.rows, None
            if column.part_of:
                wholes = list(map(column.part_of, rows))
                new = list(map(is_not, wholes, [None, *wholes]))
                rows, firsts = list(compress(rows, new)), np.flatnonzero(new)
            keys = [sort_key(list(map(get, watched(rows, _BATCH)))) for get in (column.sort_by or (column.get,))[::-1]]
            order = np.lexsort([-key if descending else key for key in keys])
            if firsts is not None:
                order = ranges(firsts[order], np.diff(firsts, append=len(self.rows))[order])
            self._sorted[index, descending] = order
        return self._sorted[index, descending]
