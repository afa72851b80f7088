"""Names that look like the numbers of a counter: 7, TP7, т.7."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")
_RANGE = re.compile(r"(.*?)([0-9]{1,9}) *[-–] *(?:\1)?([0-9]{1,9})")
MARK_WORDS = re.compile(r"(t?bm|rp|m|рп|репер|реп|м|марка)\W*", re.IGNORECASE)
_WIDEST_GAP = 20  # between the numbers of one family
_FIRST_NUMBERS = 3  # up to which a number on its own may still be a count


class Family(NamedTuple):
    prefix: str
    low: int
    high: int

    @property
    def starts_a_count(self) -> bool:
        return self.low <= _FIRST_NUMBERS

    @property
    def text(self) -> str:
        """As a range in the turning-point rule."""
        return f"{self.prefix}{self.low}" + (f"-{self.prefix}{self.high}" if self.high > self.low else "")


def numbered(name: str) -> tuple[str, int] | None:
    found = _NUMBERED.fullmatch(name)
    return (found[1], int(found[2])) if found else None


def families(names: Iterable[str]) -> dict[str, Family]:
    """By name. A number far from all others with its prefix, as 5012 among 1 to 4, is in none."""
    by_prefix = defaultdict(list)
    for name in dict.fromkeys(names):
        if parts := numbered(name):
            by_prefix[parts[0]].append((parts[1], name))
    found: dict[str, Family] = {}
    for prefix, members in by_prefix.items():
        groups: list[list[tuple[int, str]]] = []
        for member in sorted(members):
            if not groups or member[0] - groups[-1][-1][0] > _WIDEST_GAP:
                groups.append([])
            groups[-1].append(member)
        for group in groups:
            if len(group) > 1 or group[0][0] <= _FIRST_NUMBERS:
                found |= dict.fromkeys((name for _number, name in group), Family(prefix, group[0][0], group[-1][0]))
    return found


def as_ranges(names: Collection[str]) -> list[str]:
    """TP1, TP2, TP3, TP7 and Gate as TP1-TP3, TP7 and Gate."""
    ranges: list[Family] = []
    for prefix, number in sorted(filter(None, map(numbered, names))):
        if ranges and prefix == ranges[-1].prefix and number <= ranges[-1].high + 1:
            ranges[-1] = ranges[-1]._replace(high=number)
        else:
            ranges.append(Family(prefix, number, number))
    return [*(one.text for one in ranges), *sorted(name for name in names if not numbered(name))]


def in_range(name: str, word: str) -> bool:
    """Whether a range such as 1-99, TP1-TP9 or TP1-9 holds this name."""
    found, parts = _RANGE.fullmatch(word), numbered(name)
    if not found or not parts or parts[0] != found[1]:
        return False
    return int(found[2]) <= parts[1] <= int(found[3])
