"""The ways in which a number gets written down wrongly, each with how often that is the one."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from levelgui.model.values import FOOT_M

SWAP_PRIOR = 0.1 / 4  # no wrong unit is as likely


class Slip(NamedTuple):
    kind: str
    value: float  # what the number would really be
    prior: float
    detail: str = ""


def whole_steps(value: float) -> Iterator[Slip]:
    for kind, step in (("whole_metre", 1.0), ("whole_decimetre", 0.1)):
        for count in (*range(1, 11 if step == 1 else 10), *([100] if step == 1 else [])):
            for sign in (1, -1):
                yield Slip(kind, round(value + sign * count * step, 10), 0.1 * 0.32 / min(count, 10) ** 2)


def swapped_digits(value: float) -> Iterator[Slip]:
    text = f"{abs(value):.5f}"
    places = [i for i, character in enumerate(text) if character != "."]
    for a, b in pairwise(places):
        if text[a] != text[b]:
            swapped = float(text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :])
            yield Slip("swapped_digits", swapped if value > 0 else -swapped, SWAP_PRIOR, text[a] + text[b])


def other_units(value: float) -> Iterator[Slip]:
    factors = {"ft": FOOT_M, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "×10": 10, "×100": 100, "×1000": 1e3}
    for unit, factor in (factors | {"×3.281": 1 / FOOT_M}).items():
        yield Slip("units", round(value * factor, 8), 0.05 / 8, unit)
