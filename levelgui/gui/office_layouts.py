"""The layouts that an office keeps by name, for the next table with the same headings."""

import hashlib
import json
from contextlib import suppress
from dataclasses import replace

import msgspec
from PySide6.QtCore import QSettings

from levelgui.formats.batch import Incoming
from levelgui.formats.tables import find_regions, markup
from levelgui.model.layouts import Layout

_KEY = "office/layouts"
_COLUMNS_OF_VERSION_2 = "layouts"  # what it remembered: the columns, under a digest of the table's headings


def office_layouts() -> tuple[Layout, ...]:
    """The latest first."""
    with suppress(msgspec.DecodeError):
        return msgspec.json.decode(str(QSettings().value(_KEY) or "[]"), type=tuple[Layout, ...])
    return ()


def _store(layouts: list[Layout]) -> None:
    QSettings().setValue(_KEY, msgspec.json.encode(layouts).decode())


def keep_layout(layout: Layout, name: str) -> None:
    """It takes the place of one with the same name."""
    _store([markup.for_other_files(layout, name), *(other for other in office_layouts() if other.name != name)])


def forget_layout(name: str) -> None:
    _store([layout for layout in office_layouts() if layout.name != name])


def _remembered_columns(file: Incoming) -> tuple[str, ...] | None:
    settings = QSettings()
    if not file.reading or file.reading.told.name or _COLUMNS_OF_VERSION_2 not in settings.childGroups():
        return None
    headings = [heading.text.casefold() for heading in find_regions(file.reading.sheets[0])[0].lines[0]]
    digest = hashlib.sha256(json.dumps(headings).encode()).hexdigest()[:24]
    stored = settings.value(f"{_COLUMNS_OF_VERSION_2}/{digest}")
    return tuple(json.loads(str(stored))) if headings and stored else None


def read_as_the_office_does(file: Incoming) -> None:
    file.options = replace(file.options, office_layouts=office_layouts())
    file.read()
    if columns := _remembered_columns(file):
        file.options = replace(file.options, columns=columns)
        file.read()
