"""A sheet as an editable model, with a last row for typing a new item."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont

from levelgui.drawing.colours import GREY, ORANGE, RED, SKY
from levelgui.gui.tables.model import (
    ALIGN,
    BACKGROUND,
    DISPLAY,
    FOREGROUND,
    PLAIN,
    READ_ONLY,
    TOP,
    Cell,
    Index,
    Look,
    RowsModel,
    alignment,
    tinted,
)
from levelgui.gui.tables.sheets import Sheet
from levelgui.i18n import _
from levelgui.model import InputError, Project
from levelgui.model.notices import listing
from levelgui.progress import Cancelled, watched
from levelgui.report.document import Column

_EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable
_GROUNDS = {"edited": (SKY, 90), "suspect": (RED, 45), "breach": (ORANGE, 80)}


class SheetModel(RowsModel):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet, self.document = sheet, sheet.document
        self.draft: dict[str, str] = {}
        self.look = self._look

    def refresh(self, rows: bool = True) -> None:
        cycle = self.document.cycle
        items, keys = self._worked_out(self.sheet.rows, self.sheet.slow_to_list) if rows else (self.rows, self.keys)
        if cycle is self.document.cycle:  # or a later change has been shown meanwhile
            self.set_rows(self.sheet.columns(), items, keys)

    def awaits_results(self) -> bool:
        by_result = 0 <= self._sort[0] < len(self.columns) and self.columns[self._sort[0]].key not in self.sheet.parsers
        return (by_result or bool(self._filter)) and self.document.current_analysis is None

    def _look(self, item: Any, column: Column) -> Look:
        if self.document.lagging and self.sheet.shows_results and column.key not in self.sheet.parsers:
            return Look(ink=QColor(GREY))
        state, why = self.sheet.state(item, column)
        if not state:
            return Look(None, None, None, why) if why else PLAIN
        font = QFont()
        font.setItalic(state in ("edited", "derived", "off"))
        font.setBold(state in ("edited", "suspect"))
        font.setUnderline(state == "breach")
        ground = tinted(*_GROUNDS[state]) if state in _GROUNDS else None
        return Look(font, QColor(GREY) if state in ("off", "derived") else None, ground, why)

    @property
    def draft_row(self) -> int:
        return len(self.order)

    def draft_cells(self) -> dict[str, str]:
        return self.sheet.blank_row() | self.draft

    @property
    def draft_complete(self) -> bool:
        return self.sheet.complete(self.draft_cells())

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.order) + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.columns[index.column()].key in self.sheet.parsers else READ_ONLY

    def full_text(self, row: int, column: int) -> str:
        if row < self.draft_row:
            return super().full_text(row, column)
        return self.draft_cells().get(self.columns[column].key, "")

    def explanation(self, row: int, index: int) -> str:
        return super().explanation(row, index) if row < self.draft_row else ""

    def make_cell(self, row: int, index: int) -> Cell:
        if row < self.draft_row:
            return super().make_cell(row, index)
        column, text = self.columns[index], self.full_text(row, index)
        wanting = self.draft and not text and column.key in self.sheet.required
        return {
            DISPLAY: text or (_("new…") if column.key == self.sheet.entry[0] and not self.draft else ""),
            ALIGN: alignment(column),
            FOREGROUND: None if text else QColor(GREY),
            BACKGROUND: tinted(ORANGE, 60) if wanting else None,
        }

    def enter(self, row: int, column: int, text: str) -> None:
        """Take what was typed into a cell. Raises InputError if it is refused."""
        key = self.columns[column].key
        if row == self.draft_row:
            if text.strip():
                self.sheet.parsers[key](text)
                self.draft[key] = text.strip()
            else:
                self.draft.pop(key, None)
            self.renew()
        elif text != self.full_text(row, column):
            item = self.item(row)
            self.document.apply(self.sheet.texts()[0], lambda project: self.sheet.change(project, item, {key: text}))

    def commit_draft(self) -> None:
        cells, draft = self.draft_cells(), self.draft
        self.draft = {}
        try:
            self.document.apply(self.sheet.texts()[1], lambda project: self.sheet.add(project, cells))
        except (InputError, Cancelled):
            self.draft = draft
            raise

    def drop_draft(self) -> None:
        self.draft = {}
        self.renew()

    def with_block(self, project: Project, top: int, places: Sequence[int], block: Sequence[Sequence[str]]) -> Project:
        """After a paste into these columns. Rows past the end are new; computed columns are passed over."""
        titles = {column.key: column.title for column in self.columns}
        for offset, texts in enumerate(watched(block, 1)):
            row = top + offset
            try:
                if any(texts[len(places) :]):
                    raise InputError(_("It has more cells than the table has columns."))
                cells = {
                    key: text
                    for index, text in zip(places, texts, strict=False)
                    if (key := self.columns[index].key) in self.sheet.parsers
                    and text != (self.full_text(row, index) if row < self.draft_row else "")
                    and (
                        row >= self.draft_row or text.replace(",", ".") != self.full_text(row, index).replace(",", ".")
                    )
                }
                if cells and row < self.draft_row:
                    project = self.sheet.change(project, self.item(row), cells)
                elif cells:
                    if not self.sheet.complete(cells):
                        missing = [titles[key] for key in self.sheet.required if key not in cells]
                        raise InputError(_("A new row needs: {columns}.").format(columns=listing(missing)))
                    project = self.sheet.add(project, cells)
            except InputError as error:
                cause = (
                    _("Nothing was pasted. Row {row} of the clipboard: {cause}") if any(map(any, block)) else "{cause}"
                )
                raise InputError(cause.format(row=offset + 1, cause=error)) from None
        return project
