"""What the rows of a Trimble or Zeiss DiNi log mean, whichever way they are laid out."""

import re
from collections.abc import Callable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from levelgui.formats.book import Applied, Book, OpenLine, Sight, make_reading
from levelgui.i18n import N_
from levelgui.model import FileContent, InputError

INFO_WIDTH = 27
# German instruments use other tags.
TAGS = {"Lr": "Rb", "Lv": "Rf", "Lz": "Rz", "E": "HD", "L": "R", "Sr": "Db", "Sv": "Df"}
LENGTHS = {"Rb", "Rf", "Rz", "R", "HD", "Z", "Sh", "dz", "Db", "Df"}
_CORRECTIONS = re.compile(r"curv\w* *(on|off) */ *refr\w* *(on|off)")
_TEMPERATURE = re.compile(r"(-?[0-9]{1,2}\.[0-9]) C")
_METHOD = re.compile(r"\ba?([BF]{2}|[BF]{4}|[RV]{2}|[RV]{4}|[ZV]{2}|[ZV]{4})\b")


class Row(Struct, frozen=True):
    number: int
    info: str
    values: dict[str, float]  # metres, by English tag; empty on a text row

    @property
    def point(self) -> str:
        return self.info[:8].strip()

    @property
    def rejected(self) -> bool:
        return "#####" in self.info

    @property
    def temperature_c(self) -> float | None:
        found = _TEMPERATURE.search(self.info[13:23])
        return float(found[1]) if found else None

    @property
    def line_name(self) -> str:
        return self.info[23:].strip()


def assemble(rows: Sequence[str], parse: Callable[[int, str], Row], book: Book) -> FileContent:
    reader = _Reader(book)
    for row in book.parsed(rows, parse):
        try:
            reader.take(row)
        except InputError as error:
            book.skip_row(row.number, error.cause)
    return book.finish(settle=True)


class _Reader:
    """Goes by structure, not by the texts, which follow the instrument's language."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.line: OpenLine | None = None
        self.by_name: dict[str, OpenLine] = {}
        self.text: Row | None = None  # the row before this one, if it was text
        self.last_tag = ""
        self.applied: Applied = ()
        self.marked = False  # the last data row was struck out

    def take(self, row: Row) -> None:
        if not row.values:
            self._notice(row)
            self.text = row
            return
        text, self.text = self.text, None
        self.marked = row.rejected
        values = row.values
        if tag := next((tag for tag in ("Rb", "Rf", "Rz", "R") if tag in values), None):
            self._reading(row, tag)
            self.last_tag = tag
        elif row.rejected:
            return
        elif "Sh" in values or "Db" in values:
            if line := self._line_of(row):
                self.book.settle(line)
                if "Sh" in values:
                    typed = values.get("Z") if "dz" in values else None
                    line.header = replace(line.header, stored_dh_m=values["Sh"], end_height_m=typed)
                else:
                    self.line = None
        elif "Z" in values:
            self._height(row, text)

    def _line_of(self, row: Row) -> OpenLine | None:
        if self.line is None or self.line.header.name != row.line_name:
            self.line = self.by_name.get(row.line_name, None if row.line_name else self.line)
        return self.line

    def _open(self, row: Row, text: Row | None) -> OpenLine:
        method = _METHOD.search(text.info[:23]) if text else None
        name = method[0] if method else ""
        if set(name) & set("RZ"):
            name = name.translate(str.maketrans("RZV", "BBF"))
        self.line = self.by_name[row.line_name] = self.book.open_line((text or row).number, row.line_name, name)
        return self.line

    def _height(self, row: Row, text: Row | None) -> None:
        line = self._line_of(row)
        opens = text is not None and bool(_METHOD.search(text.info[:23]))
        if line and line.sights and not opens:
            self.book.close_station(line, row.values["Z"])
        elif text or line is None:
            self._open(row, text).start(row.point, row.values["Z"])

    def _reading(self, row: Row, tag: str) -> None:
        reading = make_reading(row.values[tag], row.values.get("HD"), row.number)
        line = self._line_of(row)
        if line and not row.rejected and re.search(r"[^\W\d]", code := row.info[8:13].strip()):
            line.describe(row.point, code)
        if row.rejected:
            self.book.set_aside(row.point, reading, "repeated")
        elif tag == "R" or (tag == "Rz" and line is None):
            self.book.set_aside(row.point, reading, "outside")
        elif tag == "Rz" and line:
            self.book.add_intermediate(line, row.point, reading)
            if "Z" in row.values:
                self.book.check_intermediate(line, row.values["Z"])
        else:
            if line is None:
                line = self._open(row, None)
                self.book.warn(N_("No start record opens this line. It is read all the same."), row.number, "info")
            self.book.add_sight(
                line,
                Sight("back" if tag == "Rb" else "fore", row.point, reading, False, self.applied, row.temperature_c),
            )

    def _notice(self, row: Row) -> None:
        """Instruments strike repeated rows out. A repeat notice without such rows cancels by itself."""
        line, text = self.line, row.info.lower()
        if state := _CORRECTIONS.search(text):
            names: Applied = ("curvature", "refraction")
            self.applied = tuple(name for name, switch in zip(names, state.groups(), strict=True) if switch == "on")
        if line is None or self.marked or not text.startswith(("measurement repeated", "station repeated")):
            return
        if self.last_tag == "Rz" and text.startswith("measurement"):
            self.book.repeat_intermediate(line)
        else:
            if not line.sights and line.stations:
                self.book.reopen_station(line)
            self.book.repeat_from(line, 0 if text.startswith("station") else -1)
        self.book.warn(
            N_("A repeat is noted here but no row is struck out. The readings before it are left out."), row.number
        )
