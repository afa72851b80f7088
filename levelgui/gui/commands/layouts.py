"""The columns that the user has corrected, kept for the next table with the same headings."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import QSettings

from levelgui.formats.batch import Incoming
from levelgui.formats.reading import table_grid
from levelgui.formats.tables import find_blocks
from levelgui.i18n import N_
from levelgui.model import notice

_GROUP = "layouts"


def _key(file: Incoming) -> str | None:
    grid = table_grid(file.data, file.name, file.options)
    headings = [column.heading.casefold() for column in find_blocks(grid[:60])[0].columns] if grid else []
    return f"{_GROUP}/{hashlib.sha256(json.dumps(headings).encode()).hexdigest()[:24]}" if headings else None


def remember_layouts(files: Iterable[Incoming]) -> None:
    for file in files:
        if file.wanted and file.content and file.options.columns and (key := _key(file)):
            QSettings().setValue(key, json.dumps(file.options.columns))


def read_as_before(file: Incoming) -> None:
    settings = QSettings()
    if _GROUP in settings.childGroups() and (key := _key(file)) and (stored := settings.value(key)):
        file.options = replace(file.options, columns=tuple(json.loads(str(stored))))
    file.read()
    if file.content and file.options.columns:
        template = N_("The columns are read as you set them for an earlier table with these headings.")
        file.content = file.content.with_notice(notice(template, level="info", file=file.name))
