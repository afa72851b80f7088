"""The import sheet as a whole, with the office's layouts at its foot."""

from collections.abc import Callable
from functools import partial
from pathlib import PurePath

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QDialog, QFrame, QLineEdit, QMenu, QPushButton, QWidget

from levelgui.formats.tables import FileReading, layout_file, markup
from levelgui.gui.dialogs.import_sheet.bars import Bars
from levelgui.gui.dialogs.import_sheet.grid import SheetGrid
from levelgui.gui.dialogs.import_sheet.side import SidePanel
from levelgui.gui.dialogs.import_sheet.state import SheetState
from levelgui.gui.kit import (
    MARGIN,
    ErrorLabel,
    ask,
    button,
    choose_source,
    choose_target,
    column,
    holder,
    link,
    literal,
    outline_ticks,
    quiet,
    row,
    write_file,
)
from levelgui.gui.office_layouts import forget_layout, keep_layout, office_layouts
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.layouts import Layout


def _columns_of(layout: Layout) -> list[object]:
    return [(table.shape, table.columns, table.habits) for sheet in layout.sheets for table in sheet.tables]


class ImportSheet(QDialog):
    """It fills the window. `finish` gets the reading that the user has settled on, and may refuse it."""

    def __init__(
        self, parent: QWidget, reading: FileReading, finish: Callable[[FileReading], object], action: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(reading.file.name)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.state, self._finish = SheetState(self, reading), finish
        self.bars, self.grid, self.side = Bars(self.state), SheetGrid(self.state), SidePanel(self.state)
        self.error = ErrorLabel()
        self.okay, self.undo = link(action, self.accept, main=True), button(_("Undo"), self.state.undo)

        self.keep = QCheckBox(_("Keep this layout for sheets like it, as"))
        self.name = QLineEdit(reading.told.name or PurePath(reading.file.name).stem)
        self.name.setMaximumWidth(220)
        self._keep_is_chosen = False
        self.keep.clicked.connect(lambda: setattr(self, "_keep_is_chosen", True))
        self.layouts = QPushButton(_("Layouts"), autoDefault=False)
        self.layouts.setMenu(menu := QMenu(self.layouts))
        menu.aboutToShow.connect(self._fill_layouts)
        self.setLayout(self._arranged())
        outline_ticks(self)

        QShortcut(QKeySequence.StandardKey.Undo, self, self.state.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self, self.state.redo)
        self.state.changed.connect(self._renew)
        self.state.refused.connect(self._show_refusal)
        self._renew()
        window = parent.window()
        while isinstance(window, QDialog) and (owner := window.parentWidget()):
            window = owner.window()
        self.setGeometry(window.geometry())
        self.grid.setFocus()

    def _arranged(self) -> QBoxLayout:
        hint = _(
            "Click a column's button or a row's label to say what it is. "
            "Type over a cell to correct it: the file stays as it is, and the report lists the change."
        )
        left = column(self.grid, self.error, quiet(hint), margin=MARGIN)
        left.setStretch(0, 1)
        rule = QFrame(frameShape=QFrame.Shape.VLine)
        rule.setObjectName("rule")
        middle = row(left, rule, self.side)
        middle.setSpacing(0)
        cancel = button(_("Cancel"), self.reject)
        foot = holder(row(self.keep, self.name, self.layouts, None, self.undo, cancel, self.okay, margin=MARGIN))
        foot.setObjectName("bar")
        whole = column(self.bars, middle, foot)
        whole.setSpacing(0)
        whole.setStretch(1, 1)
        return whole

    def _renew(self) -> None:
        reading = self.state.reading
        self.error.hide()
        self.okay.setEnabled(reading.content is not None)
        self.undo.setEnabled(self.state.can_undo)
        if not self._keep_is_chosen:  # what was said of the columns would have to be said again next week
            has_headings = any(own.heading for table in reading.tables for own in table.layout.columns)
            self.keep.setChecked(
                has_headings and _columns_of(reading.told) != _columns_of(self.state.first_reading.told)
            )

    def _show_refusal(self, text: str) -> None:
        self.state.changed.emit()  # the boxes go back to what holds
        self.error.label.setText(text)
        self.error.show()

    def _fill_layouts(self) -> None:
        menu, layouts = self.layouts.menu(), office_layouts()
        assert menu
        menu.clear()
        for layout in layouts:
            menu.addAction(literal(layout.name), partial(self._read_by, layout))
        menu.addSeparator()
        menu.addAction(_("Open a layout file…"), self._open_layout)
        menu.addAction(_("Save this layout as a file…"), self._save_layout)
        if layouts:
            forget = menu.addMenu(_("Forget"))
            for layout in layouts:
                forget.addAction(literal(layout.name), partial(forget_layout, layout.name))

    def _read_by(self, layout: Layout) -> None:
        self.state.read_anew(partial(markup.by_layout, layout=layout))
        if self.state.reading.told.name == layout.name:
            self.name.setText(layout.name)

    def _open_layout(self) -> None:
        if path := choose_source(
            self, _("Open a layout"), f"{_('Layouts')} (*{layout_file.SUFFIX});;{_('All files')} (*)"
        ):
            self.error.attempt(lambda: self._read_by(layout_file.load(path)))

    def _save_layout(self) -> None:
        name = self.name.text().strip()
        if path := choose_target(self, _("Save the layout"), name, {layout_file.SUFFIX: _("Layouts")}):
            layout = replace(self.state.reading.told, name=name or path.stem)
            write_file(self, path, lambda _progress: layout_file.encode(layout))

    def accept(self) -> None:
        def work() -> None:
            reading, name = self.state.reading, self.name.text().strip()
            reading.result()
            if self.keep.isChecked() and not name:
                raise InputError(_("The layout needs a name."))
            self._finish(reading)
            if self.keep.isChecked():
                keep_layout(reading.told, name)

        if self.error.attempt(work):
            super().accept()

    def _cancel(self) -> None:
        answers = [_("Discard"), _("Cancel")]
        if not self.state.can_undo or ask(self, _("Discard what you have marked up?"), answers) == 0:
            self.reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Cancel):  # one Escape too many must not cost the work
            self._cancel()
        else:
            super().keyPressEvent(event)
