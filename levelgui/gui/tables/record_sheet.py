"""Small editable tables of the workspaces: footings, vertices, pairs of marks, cycles."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtGui import QAction

from levelgui.gui.document import Document, Selection
from levelgui.gui.tables.sheet_view import SheetView
from levelgui.gui.tables.sheets import Cells, Sheet, State
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.model.edits.project import change_part
from levelgui.report.document import Column

Spec = tuple[str, str, int | None, Callable[[str], Any]]  # attribute, heading, decimals, parser


class RecordSheet(Sheet):
    """The rows are positions in a tuple of records, which stands at `place` in the project."""

    def __init__(
        self,
        document: Document,
        place: tuple[str, str],
        kind: type,
        specs: Sequence[Spec],
        optional: Sequence[str] = (),
        names: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        super().__init__(document)
        self.place, self.kind, self.specs, self.names = place, kind, specs, names or {}
        self.parsers = {key: parser for key, _title, _decimals, parser in specs}
        self.entry = tuple(self.parsers)
        self.required = tuple(key for key in self.entry if key not in optional)

    def records(self, project: Project) -> tuple[Any, ...]:
        return tuple(getattr(getattr(project, self.place[0]), self.place[1]))

    def store(self, project: Project, records: Sequence[Any]) -> Project:
        return change_part(project, self.place[0], **{self.place[1]: tuple(records)})

    def choices(self, key: str) -> list[str]:
        return list(self.names.get(key, {}).values())

    def columns(self) -> list[Column]:
        records = self.records(self.document.project)

        def getter(key: str) -> Callable[[int], Any]:
            def get(position: int) -> Any:
                value = getattr(records[position], key) if position < len(records) else None
                if key in self.names:
                    return self.names[key].get(str(value))
                if isinstance(value, tuple):
                    return ", ".join(value)
                return str(value) if isinstance(value, datetime.date) else value

            return get

        return [Column(key, title, getter(key), decimals) for key, title, decimals, _parser in self.specs]

    def rows(self) -> tuple[range, range]:
        positions = range(len(self.records(self.document.project)))
        return positions, positions

    def change(self, project: Project, item: int, cells: Cells) -> Project:
        records = list(self.records(project))
        records[item] = replace(records[item], **self.parsed(cells))
        return self.store(project, records)

    def add(self, project: Project, cells: Cells) -> Project:
        return self.store(project, (*self.records(project), self.kind(**self.parsed(cells))))

    def remove(self, project: Project, positions: Sequence[Any]) -> Project:
        return self.store(project, [record for i, record in enumerate(self.records(project)) if i not in positions])

    def texts(self) -> tuple[str, str]:
        return _("Edit row"), _("Add row")

    def selection(self, items: Sequence[int]) -> Selection:
        return self.document.selection

    def holds(self, items: Sequence[int], selection: Selection) -> list[bool]:
        return [False] * len(items)

    def state(self, item: int, column: Column) -> tuple[State, str]:
        return "", ""


def record_table(sheet: RecordSheet) -> SheetView:
    view = SheetView(sheet)

    def delete() -> None:
        positions = view.selected_items()
        sheet.document.edit(_("Delete"), lambda project: sheet.remove(project, positions))

    action = QAction(_("Delete rows"), view)
    action.triggered.connect(delete)
    view.delete_wanted.connect(delete)
    view.menu_actions = lambda: [action]
    return view
