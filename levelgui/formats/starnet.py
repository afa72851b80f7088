"""The level records of a STAR*NET data file."""

import re
from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from levelgui.formats.book import Book
from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Mark, Run, Source, import_warnings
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
_OPTIONS = ("UNITS", "MULTIPLIER", "DATA", "INCLUDE", "ALIAS", "SEPARATOR", "LWEIGHT", "ORDER", "DELTA")
_CODES = {"L", "E", "H", "C", "P", "V", "A", "D", "B", "M", "T", "EH", "CH", "PH", "BM", "DV", "SS", "TB", "TE"}
_CODES |= {"DB", "DN", "DM", "DE", "G0", "G1", "G2", "G3"}
_HELD_SIGMA_M = 1e-6


def recognises(rows: Sequence[str]) -> bool:
    """By its record codes. A table with a mark called L has a header, and few rows that start with a code."""

    def is_coded(words: Sequence[str]) -> bool:
        return words[0].upper() in _CODES or bool(re.match(r"\.[0-9]?[A-Za-z]", words[0]))

    head = rows[:20_000]
    levels = any(map(_LEVEL.match, head))
    if not levels and not all(is_coded(words) for row in head if (words := _words(row))):
        return False
    records = [words for row in head if (words := _words(row))]
    if levels:
        coded = sum(map(is_coded, records))
        return 2 * coded > len(records) or (bool(coded) and records[0][0].upper() in _CODES)
    marked = any("!" in words or words[0].startswith(".") or words[0].upper() == "V" for words in records)
    return marked and any(len(words) > 2 for words in records)


def _words(row: str) -> list[str]:
    """Without the comment and the description."""
    return re.sub(r"([!*&])", r" \1 ", re.split(r"#|\s['\"]|(?<=[0-9.]{2})'(?=[^\W\d])", row)[0]).split()


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    reader = _Reader(Book(file, "starnet"), options)
    for number, row in enumerate(rows, 1):
        try:
            if words := _words(row):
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
        self.delta, self.aliases = False, dict[str, str]()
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
        elif code == "V" and self.delta:
            self._vertical(row, words[1:])
        elif code in ("E", "H", "C", "P") and len(words) > 2:
            self._control(code, words[1], words[2:])
        else:
            self.skipped[code[:8]] += 1

    def _option(self, row: int, written: str, values: list[str]) -> None:
        # One letter is enough only where no other option of STAR*NET starts with it.
        name = next((o for o in _OPTIONS if (len(written) > 1 or written == "U") and o.startswith(written)), None)
        value = "".join(values[:1]).upper()
        if name == "UNITS" and value in ("DMS", "GONS", "GON"):  # of angles
            return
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
            self.book.warn(import_warnings.NOT_INCLUDED, row, name=" ".join(values))
        elif name == "DELTA":
            self.delta = value != "OFF"
        elif name == "ALIAS" and value and "NAME".startswith(value) and len(values) > 2:
            self.aliases |= dict.fromkeys(values[2:], values[1])
            template = N_("{aliases} are read as {name}, by .ALIAS.")
            self.book.warn(template, row, "info", aliases=listing(values[2:]), name=values[1])
        elif name == "ALIAS":
            self.book.warn(N_("Only .ALIAS NAME is applied. Merge the marks of this one after importing."), row)
        else:
            self.skipped[f".{written[:12]}"] += 1

    def _ends(self, words: list[str]) -> list[str]:
        return words[0].split(self.separator) if words else []

    def _vertical(self, row: int, words: list[str]) -> None:
        """V FROM-TO difference [error] [instrument/target]."""
        ends, heights = self._ends(words), [word.split("/") for word in words[2:] if "/" in word]
        numbers = [parse_number(word) for word in words[1:] if word not in "!*&" and "/" not in word]
        if len(ends) != 2 or not 1 <= len(numbers) <= 2:
            raise InputError(_("A vertical record should read: V FROM-TO difference [error]."))
        dh = numbers[0] + sum(parse_number(pair[0]) - parse_number(pair[1]) for pair in heights)
        sigma = numbers[1] * self._scale() if numbers[1:] else _HELD_SIGMA_M if "!" in words else None
        run = Run(0, ends[0], ends[1], dh * self._scale(), sigma_m=sigma, enabled="*" not in words, row=row)
        self.runs.append(checked_run(run))

    def _level(self, row: int, words: list[str]) -> None:
        ends = self._ends(words)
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
        if code in "CP":
            # Two or three coordinates, then as many errors or signs, or none.
            size = 3 if len(words) in (3, 6) and words[2] not in "!*&" else 2
            if len(words) not in (size, 2 * size):
                raise InputError(_("A coordinate record needs two or three values, and as many errors or none."))
        if code == "C":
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
        self.runs = [
            replace(r, start=self.aliases.get(r.start, r.start), end=self.aliases.get(r.end, r.end)) for r in self.runs
        ]
        self.marks = {self.aliases.get(name, name): mark for name, mark in self.marks.items()}
        if self.undecided:
            book.warn(N_("The third item of each level record is read as its length."), None, "info")
        if self.skipped:
            counts = listing((f"{code} ({count})" for code, count in self.skipped.items()), 20)
            book.warn(N_("These records are not used: {records}."), None, records=counts)
        return FileContent(
            Source(book.file, "starnet", notices=tuple(book.notices)), runs=tuple(self.runs), marks=self.marks
        )
