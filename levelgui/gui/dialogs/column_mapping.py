"""Saying what the columns of a table are."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import HEADER_WITHIN, PLAIN_FIELDS, Column, Grid, read_headings
from levelgui.gui.kit import combo, set_choices
from levelgui.i18n import _
from levelgui.report.document import unit_names


def _meanings() -> dict[str, str]:
    return {
        "": _("(not used)"),
        "from": _("From"),
        "to": _("To"),
        "dh": _("Height difference"),
        "stations": _("Stations"),
        "length": _("Length"),
        "sigma": "σ",
        "class": _("Class"),
        "enabled": _("In use"),
        "point": _("Mark"),
        "height": _("Known height"),
        "role": _("Role"),
        "east": _("East"),
        "north": _("North"),
        "latitude": _("Latitude"),
        "backsight": _("Backsight"),
        "intermediate": _("Intermediate sight"),
        "foresight": _("Foresight"),
        "backsight2": _("Second backsight"),
        "foresight2": _("Second foresight"),
        "back_distance": _("Back distance"),
        "fore_distance": _("Fore distance"),
        "line": _("Line"),
    }


class ColumnMapping(QTableWidget):
    """The first rows of a table, under a choice of meaning and unit for each column."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.horizontalHeader().hide()
        self.choices: list[tuple[QComboBox, QComboBox]] = []

    def show_grid(self, grid: Grid, options: ReadOptions) -> None:
        sample = grid[:30]
        width = min(max((len(cells) for _row, cells in sample), default=0), 60)
        guesses = (
            [read_headings(cells) for _row, cells in grid[:HEADER_WITHIN]]
            if options.columns is None
            else [read_headings(options.columns)]
        )
        known: list[Column] = max(guesses, key=lambda columns: sum(bool(c.field) for c in columns), default=[])
        self.clear()
        self.setColumnCount(width)
        self.setRowCount(2 + len(sample))
        self.setVerticalHeaderLabels([_("Meaning"), _("Unit"), *(str(number) for number, _cells in sample)])
        units = {"": "", "mm": _("mm"), "cm": _("cm"), "km": _("km")} | unit_names()
        self.choices = []
        for index in range(width):
            found = known[index] if index < len(known) else Column(index, "", None)
            pair = (combo({}, lambda _key: self.changed.emit()), combo({}, lambda _key: self.changed.emit()))
            set_choices(pair[0], _meanings(), {"x": "north", "y": "east"}.get(found.field or "", found.field or ""))
            set_choices(pair[1], units, found.unit or "")
            self.choices.append(pair)
            for place, box in enumerate(pair):
                self.setCellWidget(place, index, box)
            self.setColumnWidth(index, 150)
        for place, (_number, cells) in enumerate(sample, 2):
            for index, cell in enumerate(cells[:width]):
                self.setItem(place, index, QTableWidgetItem(cell))

    def headings(self) -> tuple[str, ...]:
        pairs = [(meaning.currentData(), unit.currentData()) for meaning, unit in self.choices]
        return tuple(
            f"{field} {unit}" if field and unit and field not in PLAIN_FIELDS else field for field, unit in pairs
        )
