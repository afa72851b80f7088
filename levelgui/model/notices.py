"""What the program has to tell about the user's data."""

from collections.abc import Iterable
from itertools import groupby
from typing import Literal

from levelgui.i18n import _, local_number
from levelgui.model.record import Record

Level = Literal["info", "warning"]


def located(text: str, file: str | None, row: int | None) -> str:
    if file and row:
        return _("{file}, row {row}: {text}").format(file=file, row=row, text=text)
    return f"{file}: {text}" if file else text


def listing(items: Iterable[object], most: int = 8) -> str:
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" … (+{len(words) - most})" if len(words) > most else "")


def spans(rows: Iterable[int], most: int = 24) -> str:
    """3, 4, 5, 9 as 3–5, 9."""
    groups = ([row for _place, row in group] for _key, group in groupby(enumerate(rows), lambda p: p[1] - p[0]))
    return listing((f"{group[0]}–{group[-1]}" if len(group) > 1 else group[0] for group in groups), most)


def _localized(key: str, value: str) -> str:
    if key == "unit" and value:
        return _(value)
    return local_number(value) if key in ("gap", "spread", "ratio", "old", "new", "limit", "least", "most") else value


class Notice(Record, frozen=True):
    """Kept as a template with values, so that a saved notice can be shown in any language."""

    template: str
    values: dict[str, str] = {}  # noqa: RUF012 (msgspec copies it)
    level: Level = "warning"
    file: str | None = None
    row: int | None = None

    def __str__(self) -> str:
        # Not str.format: the template may come from a project file.
        head, *fields = _(self.template).split("{")
        pairs = (field.partition("}") for field in fields)
        text = head + "".join(_localized(key, self.values.get(key, "")) + rest for key, _brace, rest in pairs)
        return located(text, self.file, self.row)


def notice(
    template: str, *, level: Level = "warning", file: str | None = None, row: int | None = None, **values: object
) -> Notice:
    return Notice(template, {key: str(value) for key, value in values.items()}, level, file, row)


def verbatim(text: str) -> Notice:
    """A notice of words that are already in the user's language."""
    return Notice("{text}", {"text": text}, "info")


class InputError(Exception):
    """A file, option or edit that cannot be used. The message is for the user."""

    def __init__(self, cause: str, file: str | None = None, row: int | None = None) -> None:
        super().__init__(located(cause, file, row))
        self.cause, self.file, self.row = cause, file, row
