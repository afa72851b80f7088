"""Numbers and names as people type them, and the checks that every way in shares."""

import contextlib
import datetime
import math
import re
from collections.abc import Sequence

from levelgui.i18n import _
from levelgui.model.notices import InputError
from levelgui.model.observations import Run
from levelgui.model.project import Mark
from levelgui.model.record import LARGEST_M, LARGEST_SIGMA_M, MOST_STATIONS, SMALLEST_SIGMA_M

FOOT_M = 0.3048
TALLEST_STAFF_M = 10
UNITS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": FOOT_M, "usft": 1200 / 3937}
NATURAL_DIGITS = 12
_DIGITS = re.compile(r"[0-9]+")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[0-9]{1,3}([ '’,.])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]*)?")
_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?(?![0-9])"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW]?) *(?P<sign>[-+]?)(?P<degrees>{_PART})[°º ]*"
    rf"(?:(?P<minutes>{_PART})['′’ ]*(?:(?P<seconds>{_PART})[\"″”'′’ ]*)?)?(?P<after>[NSEW]?)"
)
_CYRILLIC_SIDES = {"N": r"(С|ПН)\. ?Ш\.?", "S": r"(Ю|ПД)\. ?Ш\.?", "E": r"(В|СХ)\. ?Д\.?", "W": r"(З|ЗХ)\. ?Д\.?"}
_PLAIN = str.maketrans(dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\u00a0\u202f\u2009", " "))
_PLAIN |= {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
_INVISIBLE = dict.fromkeys([*range(9), *range(14, 28), *map(ord, "\u200b\u200e\u200f\ufeff")])


def parse_number(text: str) -> float:
    """Read a number with a decimal point or comma. A lone point or comma is always the decimal sign."""
    if _NUMBER.fullmatch(text) and math.isfinite(value := float(text)):
        return value
    plain = text.translate(_INVISIBLE).strip().translate(_PLAIN)
    if not _NUMBER.fullmatch(plain.replace(",", ".")) and (grouped := _GROUPED.fullmatch(plain)):
        plain = plain.replace(grouped[1], "")
    plain = plain.replace(",", ".")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise InputError(_("“{text}” is not a number.").format(text=text.strip()[:40]))
    return float(plain)


def _signed_degrees(text: str, hemispheres: str) -> float | None:
    if _NUMBER.fullmatch(text):
        return float(text)
    if not (found := _ANGLE.fullmatch(text)):
        return None
    parts = [parse_number(part) for part in found.group("degrees", "minutes", "seconds") if part]
    side = found["before"] + found["after"]
    whole_until_the_last = all(part.is_integer() for part in parts[:-1])
    side_is_clear = not side or (side in list(hemispheres) and not found["sign"])
    if not whole_until_the_last or not side_is_clear or any(part >= 60 for part in parts[1:]):
        return None
    degrees = round(sum(part / 60**place for place, part in enumerate(parts)), 12)
    return -degrees if found["sign"] == "-" or side == hemispheres[1] else degrees


def parse_degrees(text: str, hemispheres: str) -> float:
    """50.4501, 50°27′00.4″ or 50 27 00.4 N. `hemispheres` is "NS" or "EW": the second is negative."""
    plain = text.translate(_INVISIBLE).translate(_PLAIN).strip().upper()
    for side, words in _CYRILLIC_SIDES.items():
        plain = re.sub(words, side, plain)
    degrees = _signed_degrees(plain, hemispheres)
    if degrees is None or abs(degrees) > 360:
        raise InputError(
            _("“{text}” is not an angle. Write it as 50.4501 or 50°27′00″.").format(text=text.strip()[:40])
        )
    # Some lists count longitudes eastwards all the way round.
    return round(degrees - 360, 12) if hemispheres == "EW" and degrees > 180 else degrees


def parse_count(text: str) -> int:
    value = parse_number(text)
    if value != int(value) or not 1 <= value <= MOST_STATIONS:
        raise InputError(_("“{text}” is not a whole number of 1 or more.").format(text=text.strip()[:40]))
    return int(value)


def parse_date(text: str) -> datetime.date:
    """2025-03-31 or 31.03.2025. With slashes, only where day and month cannot be confused."""
    found = re.fullmatch(r"([0-9]{1,4})([-./])([0-9]{1,2})\2([0-9]{1,4})([ T][0-9:.]+Z?)?", text.strip())
    if found and 4 in (len(found[1]), len(found[4])):
        first, month, last = int(found[1]), int(found[3]), int(found[4])
        year, day = (first, last) if len(found[1]) == 4 else (last, first)
        if found[2] == "/" and len(found[1]) != 4:
            if day != month and max(day, month) <= 12:
                raise InputError(_("“{text}” could be two dates. Write it as 2025-03-31.").format(text=text))
            month, day = sorted((month, day))
        with contextlib.suppress(ValueError):
            return datetime.date(year, month, day)
    raise InputError(_("“{text}” is not a date. Write it as 2025-03-31 or 31.03.2025.").format(text=text[:40]))


def parse_dates(texts: Sequence[str]) -> list[datetime.date]:
    """Dates written alike: one that can be read only one way tells which part is the day in all."""
    slashed = [re.fullmatch(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})", text.strip()) for text in texts]
    orders = {0 if int(m[1]) > 12 else 1 for m in slashed if m and max(int(m[1]), int(m[2])) > 12}
    if len(orders) == 1:
        day = 1 + orders.pop()
        texts = [f"{m[day]}.{m[3 - day]}.{m[3]}" if m else text for m, text in zip(slashed, texts, strict=True)]
    return [parse_date(text) for text in texts]


def clean_name(text: str) -> str:
    name = " ".join(text.translate(_INVISIBLE).split())
    if not name:
        raise InputError(_("A name is needed."))
    return name


def guarded(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def unguarded(text: str) -> str:
    """Undo the two ways in which spreadsheets are told to keep text as it is."""
    found = re.fullmatch(r"""="(.*)"|'([=+\-@0-9].*)""", text)
    return found[1] or found[2] or "" if found else text


def check_metres(*values: float | None) -> None:
    for value in values:
        if value is not None and not abs(value) <= LARGEST_M:
            raise InputError(_("{value} m is beyond any survey.").format(value=f"{value:g}"))


def check_length(value: float | None) -> None:
    check_metres(value)
    if value is not None and value < 0:
        raise InputError(_("A length cannot be negative."))


def check_sigma(value: float | None) -> None:
    if value is None:
        return
    if not value > 0:
        raise InputError(_("σ must be greater than zero, not {value} mm.").format(value=f"{value * 1e3:g}"))
    if not SMALLEST_SIGMA_M <= value <= LARGEST_SIGMA_M:
        raise InputError(_("A σ of {value} mm is beyond any survey.").format(value=f"{value * 1e3:g}"))


def checked_run(run: Run) -> Run:
    if not run.start or not run.end:
        raise InputError(_("A run needs a mark at each end."))
    check_metres(run.dh_m)
    check_length(run.length_m)
    check_sigma(run.sigma_m)
    return run


def checked_mark(name: str, mark: Mark) -> Mark:
    check_metres(mark.height_m, mark.east_m, mark.north_m)
    check_sigma(mark.sigma_m)
    if mark.latitude_deg is not None and abs(mark.latitude_deg) > 90:
        raise InputError(_("A latitude lies between −90 and 90 degrees."))
    if mark.longitude_deg is not None and abs(mark.longitude_deg) > 180:
        raise InputError(_("A longitude lies between −180 and 180 degrees."))
    if mark.role != "new" and mark.height_m is None:
        raise InputError(_("Benchmark {name} needs a known height.").format(name=name))
    if mark.role == "weighted" and mark.sigma_m is None:
        raise InputError(_("Weighted benchmark {name} needs a σ.").format(name=name))
    return mark


def natural(text: str) -> str:
    """A sort key that puts Rp2 before Rp10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(NATURAL_DIGITS), text.casefold())


def parse_names(text: str) -> tuple[str, ...]:
    return tuple(clean_name(word) for word in text.replace(";", ",").split(",") if word.strip())
