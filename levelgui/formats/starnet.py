"""The level records of a STAR*NET data file."""

import re
from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from levelgui.formats.book import Book
from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Mark, Run, Source
from levelgui.model.notices import listing
from levelgui.model.values import UNITS, checked_mark, checked_run, parse_count, parse_number

_LEVEL = re.compile(r"\s*L[ \t]+[^\s\w]?\S+?[^\w\s.]\S+[ \t]+[+\-−]?[0-9]*[.,]?[0-9]", re.IGNORECASE)
_UNIT_NAMES = {
    "METERS": "m",
    "METRES": "m",
    "FEETUS": "usft",
    "FEETINT": "ft",
    "MILLIMETERS": "mm",
    "CENTIMETERS": "cm",
}
_OPTIONS = ("UNITS", "MULTIPLIER", "DATA", "INCLUDE", "ALIAS", "SEPARATOR", "LWEIGHT", "ORDER")
_HELD_SIGMA_M = 1e-6


def recognises(rows: Sequence[str]) -> bool:
    return any(_LEVEL.match(row) for row in rows[:20_000])


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    reader = _Reader(Book(file, "starnet"), options)
    for number, row in enumerate(rows, 1):
        words = re.sub(r"([!*&])", r" \1 ", re.split(r"#|\s'|(?<=[0-9.]{2})'(?=[^\W\d])", row)[0]).split()
        try:
            if words:
                reader.take(number, words)
        except InputError as error:
            raise InputError(error.cause, file, number) from None
    return reader.finish()


class _Reader:
    def __init__(self, book: Book, options: ReadOptions) -> None:
        self.book, self.options = book, options
        self.unit: str | None = None
        self.multiplier, self.separator, self.reading = 1.0, "-", True
        self.third, self.east_first = options.third_item, False
        self.runs: list[Run] = []
        self.undecided: dict[int, str] = {}  # third items by run, read before it was said what they are
        self.marks: dict[str, Mark] = {}
        self.skipped: Counter[str] = Counter()
        self._project_unit: str | None = None

    def _scale(self) -> float:
        if self.unit is None and self._project_unit is None:
            self._project_unit = self.book.assume_unit(self.options)
        return UNITS[self.unit or self._project_unit or "m"] * self.multiplier

    def take(self, row: int, words: list[str]) -> None:
        code = words[0].upper()
        if code.startswith("."):
            self._option(row, code[1:], words[1:])
        elif not self.reading:
            self.skipped[".DATA OFF"] += 1
        elif code == "L":
            self._level(row, words[1:])
        elif code in ("E", "H", "C") and len(words) > 2:
            self._control(code, words[1], words[2:])
        else:
            self.skipped[code[:8]] += 1

    def _option(self, row: int, written: str, values: list[str]) -> None:
        name = next((option for option in _OPTIONS if len(written) > 1 and option.startswith(written)), None)
        value = "".join(values[:1]).upper()
        if name == "UNITS":
            units = {unit for word, unit in _UNIT_NAMES.items() if word.startswith(value)}
            if value and len(units) != 1 and value != "FEET":
                raise InputError(_("The unit “{text}” is not known.").format(text=values[0]))
            self.unit = None if not value else "usft" if value == "FEET" else units.pop()
        elif name == "MULTIPLIER":
            self.multiplier = parse_number(value) if value else 1.0
        elif name == "DATA":
            self.reading = value != "OFF"
        elif name == "SEPARATOR":
            self.separator = values[0] if values else "-"
        elif name == "LWEIGHT":
            self.third = "stations" if value.startswith("T") else "length" if value else self.options.third_item
        elif name == "ORDER" and value in ("EN", "XY", "NE", "YX"):
            self.east_first = value in ("EN", "XY")
        elif name == "INCLUDE":
            self.book.warn(N_("The included file is not read. Import it as well: {name}"), row, name=" ".join(values))
        elif name == "ALIAS":
            self.book.warn(N_("Aliases are not applied. Merge those marks after importing."), row)
        else:
            self.skipped[f".{written[:12]}"] += 1

    def _level(self, row: int, words: list[str]) -> None:
        ends = words[0].split(self.separator) if words else []
        numbers = [word for word in words[1:] if word not in "!*&"]
        if len(ends) != 2 or not 1 <= len(numbers) <= 3:
            raise InputError(_("A level record should read: L FROM-TO difference length [error]."))
        scale = self._scale()
        sigma = parse_number(numbers[2]) * scale if len(numbers) > 2 else _HELD_SIGMA_M if "!" in words else None
        run = Run(
            0, ends[0], ends[1], parse_number(numbers[0]) * scale, sigma_m=sigma, enabled="*" not in words, row=row
        )
        if len(numbers) > 1 and self.third == "stations":
            run = replace(run, station_count=parse_count(numbers[1]))
        elif len(numbers) > 1:
            run = replace(run, length_m=parse_number(numbers[1]) * scale)
            if self.third is None:
                self.undecided[row] = numbers[1]
        self.runs.append(checked_run(run))

    def _control(self, code: str, name: str, words: list[str]) -> None:
        scale, mark = self._scale(), self.marks.get(name, Mark())
        size = 1
        if code == "C":
            # Two or three coordinates, then as many errors or signs, or none.
            size = 3 if len(words) in (3, 6) and words[2] not in "!*&" else 2
            if len(words) not in (size, 2 * size):
                raise InputError(_("A coordinate record needs two or three values, and as many errors or none."))
            first, second = (parse_number(word) * scale for word in words[:2])
            mark = replace(
                mark, east_m=first if self.east_first else second, north_m=second if self.east_first else first
            )
        if size != 2:
            error = words[2 * size - 1] if len(words) >= 2 * size else "*"
            height = parse_number(words[size - 1]) * scale
            if error == "!":
                mark = replace(mark, role="fixed", height_m=height, rough=False)
            elif error not in "*&":
                mark = replace(mark, role="weighted", height_m=height, sigma_m=parse_number(error) * scale, rough=False)
            elif mark.role == "new":
                mark = replace(mark, height_m=height, rough=True)
        self.marks[name] = checked_mark(name, mark)

    def finish(self) -> FileContent:
        book = self.book
        if self.undecided and all(
            parse_number(text) % 1 == 0 and parse_number(text) < 100 for text in self.undecided.values()
        ):
            cause = _("The third items could be lengths or numbers of stations. Say which (--third-item).")
            raise Ambiguous(cause, book.file, min(self.undecided))
        if self.undecided:
            book.warn(N_("The third item of each level record is read as its length."), None, "info")
        if self.skipped:
            counts = listing((f"{code} ({count})" for code, count in self.skipped.items()), 20)
            book.warn(N_("These records are not used: {records}."), None, records=counts)
        return FileContent(
            Source(book.file, "starnet", notices=tuple(book.notices)), runs=tuple(self.runs), marks=self.marks
        )
