"""A table as it is read: the meaning of each column above it, and the levels that follow beside its own."""

from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from levelgui.drawing.colours import GREY, RED
from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import PLAIN_FIELDS, Grid, Understood, find_blocks, read_headings, understand
from levelgui.gui.kit import combo, set_choices, themed
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.report.document import fixed, unit_names

_ROWS, _COLUMNS = 300, 60


def _meanings() -> dict[str, str]:
    return {
        "": _("(not used)"),
        "point": _("Point"),
        "from": _("From"),
        "to": _("To"),
        "section": _("From and To"),
        "backsight": _("Backsight"),
        "intermediate": _("Intermediate sight"),
        "foresight": _("Foresight"),
        "height": _("Level or height"),
        "instrument": _("Height of instrument"),
        "dh": _("Height difference"),
        "rise": _("Rise"),
        "fall": _("Fall"),
        "sign": _("Sign"),
        "forward": _("Forward run"),
        "backward": _("Return run"),
        "mean": _("Mean"),
        "stations": _("Stations"),
        "length": _("Length"),
        "back_distance": _("Back distance"),
        "intermediate_distance": _("Intermediate distance"),
        "fore_distance": _("Fore distance"),
        "sigma": "σ",
        "class": _("Class"),
        "enabled": _("In use"),
        "role": _("Role"),
        "remarks": _("Description"),
        "east": _("East"),
        "north": _("North"),
        "latitude": _("Latitude"),
        "line": _("Line"),
        "reading": _("Reading"),
        "sight type": _("Kind of sight"),
    }


@dataclass(frozen=True)
class TableOutlook:
    grid: Grid
    columns: dict[int, tuple[str, str]]  # meaning and unit
    tables: list[Understood]  # none, if it is refused

    @classmethod
    def of(cls, grid: Grid, file: str, options: ReadOptions) -> "TableOutlook":
        try:
            tables = understand(grid, file, options) if grid else []
        except InputError:
            tables = []
        if options.columns is not None or not tables:
            own = read_headings(options.columns) if options.columns is not None else find_blocks(grid)[0].columns
            return cls(grid, {c.index: (c.field or "", c.unit or "") for c in own}, tables)
        table = tables[0].table
        return cls(grid, {c.index: (table.used.get(c.index, ""), c.unit or "") for c in table.columns}, tables)


class ColumnMapping(QTableWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.horizontalHeader().hide()
        self.choices: list[tuple[QComboBox, QComboBox]] = []

    def show_choices(self, outlook: TableOutlook) -> None:
        width = min(max((len(cells) for _row, cells in outlook.grid[:_ROWS]), default=0), _COLUMNS)
        rows = [str(number) for number, _cells in outlook.grid[:_ROWS]]
        self.clear()
        self.setColumnCount(width + 1)
        self.setRowCount(2 + len(rows))
        self.setVerticalHeaderLabels([_("Meaning"), _("Unit"), *rows])
        units = {"": "", "mm": _("mm"), "cm": _("cm"), "km": _("km")} | unit_names()
        other = {"x": "north", "y": "east", "station": "point", "h": "height", "kind": "sight type", "n": "stations"}
        self.choices = []
        for index in range(width):
            meaning, unit = outlook.columns.get(index, ("", ""))
            pair = (combo({}, lambda _key: self.changed.emit()), combo({}, lambda _key: self.changed.emit()))
            set_choices(pair[0], _meanings(), other.get(meaning, meaning))
            set_choices(pair[1], units, unit)
            self.choices.append(pair)
            for place, box in enumerate(pair):
                self.setCellWidget(place, index, box)
            self.setColumnWidth(index, max(96, self.fontMetrics().horizontalAdvance(pair[0].currentText()) + 36))
        self.show_cells(outlook)

    def show_cells(self, outlook: TableOutlook) -> None:
        """What is not used is grey, and what disagrees with the table's own figures is red."""
        width, header = len(self.choices), self.horizontalHeader()
        data = {row for found in outlook.tables for row, _cells in found.table.rows}
        odd = {row for found in outlook.tables for row, _gap in found.proof.differ}
        levels = {row: level for found in outlook.tables for row, level in found.levels.items()}
        for place, (number, cells) in enumerate(outlook.grid[:_ROWS], 2):
            computed = fixed(levels.get(number), 4) + " ≠" * (number in odd)
            for index, text in enumerate([*cells[:width], *[""] * (width - len(cells)), computed]):
                self.setItem(place, index, item := QTableWidgetItem(text))
                if number in odd or (outlook.tables and number not in data):
                    item.setForeground(themed(RED if number in odd else GREY))
                if text[-1:].isdigit() and text.lstrip("+-−")[:1].isdigit():
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setItem(0, width, QTableWidgetItem(_("Computed, m")))
        self.setColumnHidden(width, not levels)
        own = [index for index, (meaning, _unit) in enumerate(self.choices) if meaning.currentData() == "height"]
        header.moveSection(header.visualIndex(width), min(own[0] + 1, width) if own else width)

    def headings(self) -> tuple[str, ...]:
        pairs = [(meaning.currentData(), unit.currentData()) for meaning, unit in self.choices]
        return tuple(
            f"{field} {unit}" if field and unit and field not in PLAIN_FIELDS else field for field, unit in pairs
        )
