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
    EDIT,
    FONT,
    FOREGROUND,
    READ_ONLY,
    TOOLTIP,
    TOP,
    Index,
    RowsModel,
)
from levelgui.gui.tables.sheets import Sheet
from levelgui.i18n import _
from levelgui.model import InputError, Project
from levelgui.model.notices import listing
from levelgui.progress import Progress
from levelgui.report.columns import Column

_EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable


def tinted(colour: str, alpha: int) -> QColor:
    tint = QColor(colour)
    tint.setAlpha(alpha)
    return tint


class SheetModel(RowsModel):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet, self.document = sheet, sheet.document
        self.draft: dict[str, str] = {}
        self.look = self._look

    def refresh(self, rows: bool = True) -> None:
        self.set_rows(self.sheet.columns(), *(self.sheet.rows() if rows else (self.rows, self.keys)))

    def search_texts(self, rows: Sequence[Any]) -> list[str]:
        usual = self.sheet.usual_texts(rows)
        if usual is None:
            return super().search_texts(rows)
        others = iter(super().search_texts([row for row, text in zip(rows, usual, strict=True) if not text]))
        return [text or next(others) for text in usual]

    def _look(self, item: Any, column: Column, role: int) -> Any:
        state, why = self.sheet.state(item, column)
        if role == TOOLTIP or not state:
            return why or None
        if role == FONT:
            font = QFont()
            font.setItalic(state in ("edited", "derived"))
            font.setBold(state in ("edited", "suspect"))
            font.setUnderline(state == "breach")
            font.setStrikeOut(state == "off" and column.key not in ("status", "reason", "source"))
            return font
        if role == FOREGROUND:
            return QColor(GREY) if state in ("off", "derived") else None
        return {"edited": tinted(SKY, 90), "suspect": tinted(RED, 45), "breach": tinted(ORANGE, 80)}.get(state)

    @property
    def draft_row(self) -> int:
        return len(self.order)

    def draft_cells(self) -> dict[str, str]:
        return self.sheet.blank_row() | self.draft

    @property
    def draft_complete(self) -> bool:
        return all(self.draft_cells().get(key) for key in self.sheet.required)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.order) + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.columns[index.column()].key in self.sheet.parsers else READ_ONLY

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if index.row() < self.draft_row or role == ALIGN:
            return super().data(index, role)
        key = self.columns[index.column()].key
        text = self.draft_cells().get(key, "")
        if role == DISPLAY:
            return text or (_("new…") if key == self.sheet.entry[0] and not self.draft else "")
        if role == FOREGROUND and not text:
            return QColor(GREY)
        if role == BACKGROUND and self.draft and not text and key in self.sheet.required:
            return tinted(ORANGE, 60)
        return text if role == EDIT else None

    def enter(self, row: int, column: int, text: str) -> None:
        """Take what was typed into a cell. Raises InputError if it is refused."""
        key = self.columns[column].key
        if row == self.draft_row:
            if text.strip():
                self.sheet.parsers[key](text)
                self.draft[key] = text.strip()
            else:
                self.draft.pop(key, None)
            self._draft_changed()
        elif text != self.full_text(row, column):
            item = self.item(row)
            self.document.apply(self.sheet.texts()[0], lambda project: self.sheet.change(project, item, {key: text}))

    def _draft_changed(self) -> None:
        self.dataChanged.emit(self.index(self.draft_row, 0), self.index(self.draft_row, len(self.columns) - 1))

    def commit_draft(self) -> None:
        cells, draft = self.draft_cells(), self.draft
        self.draft = {}
        try:
            self.document.apply(self.sheet.texts()[1], lambda project: self.sheet.add(project, cells))
        except InputError:
            self.draft = draft
            raise

    def drop_draft(self) -> None:
        self.draft = {}
        self._draft_changed()

    def with_block(
        self, project: Project, top: int, left: int, block: Sequence[Sequence[str]], progress: Progress
    ) -> Project:
        """The project after a paste. Rows past the end are new; computed columns are passed over."""
        titles = {column.key: column.title for column in self.columns}
        for offset, texts in enumerate(block):
            progress.step(fraction=offset / len(block))
            row = top + offset
            try:
                if any(texts[len(self.columns) - left :]):
                    raise InputError(_("It has more cells than the table has columns."))
                cells = {
                    column.key: text
                    for index, (column, text) in enumerate(zip(self.columns[left:], texts, strict=False), left)
                    if column.key in self.sheet.parsers
                    and text != (self.full_text(row, index) if row < self.draft_row else "")
                    and (
                        row >= self.draft_row or text.replace(",", ".") != self.full_text(row, index).replace(",", ".")
                    )
                }
                if cells and row < self.draft_row:
                    project = self.sheet.change(project, self.item(row), cells)
                elif cells:
                    if missing := [titles[key] for key in self.sheet.required if key not in cells]:
                        raise InputError(_("A new row needs: {columns}.").format(columns=listing(missing)))
                    project = self.sheet.add(project, cells)
            except InputError as error:
                cause = (
                    _("Nothing was pasted. Row {row} of the clipboard: {cause}") if any(map(any, block)) else "{cause}"
                )
                raise InputError(cause.format(row=offset + 1, cause=error)) from None
        return project
