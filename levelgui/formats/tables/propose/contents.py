"""What the cells of a column look like."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from levelgui.formats.tables.figures import chainage_in, decimals_of, figure_in, is_blank, known
from levelgui.formats.tables.propose.headings import DATE
from levelgui.formats.tables.propose.vocabulary import kind_of_sight, sign_of, tick_of
from levelgui.formats.tables.read import halves
from levelgui.formats.tables.sheet import FormulaCell

_MOST_LETTERS_IN_A_SLIP = 2  # as in 58O.l
_FEWEST_CHAINAGES = 3
_FEWEST_GROWING_DISTANCES = 6  # fewer may grow by chance, unless they start at 0
LARGEST_LABEL = 99  # whole numbers up to this may number staffs or crews, and are no readings
_NEARLY_ALL = 0.75
_NO_VALUE = re.compile(r"#[^\s\d]*(/0)?[!?]?|nan|-?inf(inity)?|n/a", re.IGNORECASE)  # as programs write it
_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}")


def is_most(count: int, total: int) -> bool:
    return count > total / 2


def is_nearly_all(count: int, total: int) -> bool:
    return count >= _NEARLY_ALL * total > 0


def is_without_value(text: str) -> bool:
    return isinstance(text, FormulaCell) or bool(_NO_VALUE.fullmatch(text))


def is_a_failed_figure(text: str) -> bool:
    """A cell that was meant as a number and is none: a slip of the finger, an error, a formula without a result."""
    if is_without_value(text):
        return True
    if DATE.match(text) or _TIME.match(text) or figure_in(text) is not None:
        return False
    return any(map(str.isdigit, text)) and sum(map(str.isalpha, text)) <= _MOST_LETTERS_IN_A_SLIP


class Contents:
    """The cells of one column, in the rows of data."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = texts

    @cached_property
    def filled(self) -> list[str]:
        return [text for text in self.texts if not is_blank(text)]

    @cached_property
    def figures(self) -> list[float]:
        return known(map(figure_in, self.filled))

    @property
    def is_full(self) -> bool:
        return len(self.filled) == len(self.texts)

    @property
    def holds_figures(self) -> bool:
        return is_most(len(self.figures), len(self.filled))

    @property
    def holds_words(self) -> bool:
        """Whether it has several texts and not one number, so that no heading can make it a column of figures."""
        return len(self.filled) > 1 and not self.figures and not any(map(self._looks_numeric, self.filled))

    @staticmethod
    def _looks_numeric(text: str) -> bool:
        return is_a_failed_figure(text) and not text[0].isalpha()

    @property
    def is_whole(self) -> bool:
        return decimals_of(self.figures) == 0

    @property
    def holds_labels(self) -> bool:
        """Small whole numbers, as of staffs."""
        return self.holds_figures and self.is_whole and max(self.figures) <= LARGEST_LABEL

    @property
    def holds_signs(self) -> bool:
        """Nothing but + and −, and at least one −."""
        signs = {sign_of(text) if not text.isalpha() else "" for text in self.texts if text}
        return "minus" in signs and "" not in signs

    @property
    def holds_kinds_of_sight(self) -> bool:
        kinds = [kind for kind in map(kind_of_sight, self.filled) if kind]
        return {"backsight", "foresight"} <= set(kinds) and is_most(len(kinds), len(self.filled))

    @property
    def holds_pairs_of_names(self) -> bool:
        """Cells such as "Rp1-A" whose halves join up. Marks called Rp-1 and Rp-2 are no runs from Rp."""
        pairs = [pair for pair in halves(self.filled) if pair]
        starts, ends = {start for start, _end in pairs}, {end for _start, end in pairs}
        inner_points = len(starts | ends) - 2  # a line's two ends are only a start or only an end
        return is_nearly_all(len(pairs), len(self.filled)) and 0 < inner_points / 2 <= len(starts & ends)

    @property
    def holds_ticks(self) -> bool:
        return bool(self.filled) and all(map(tick_of, set(self.filled)))

    @property
    def is_constant(self) -> bool:
        return self.is_full and len(set(self.filled)) == 1

    @property
    def counts_the_rows(self) -> bool:
        return len(self.figures) > 1 and self.figures == list(range(1, len(self.figures) + 1))

    @property
    def counts_pegs(self) -> bool:
        """Such as 0, 1, 2, 3: no chainages in metres."""
        distinct = sorted(set(self.figures))
        return len(distinct) > 1 and self.is_whole and all(b - a == 1 for a, b in pairwise(distinct))

    @property
    def keeps_growing(self) -> bool:
        """As a chainage does, and the lengths of sights do not."""
        enough = _FEWEST_CHAINAGES if self.figures[:1] == [0] else _FEWEST_GROWING_DISTANCES
        return len(self.figures) >= enough and all(a < b for a, b in pairwise(self.figures))

    @property
    def holds_chainages(self) -> bool:
        """Mostly such as 0+020, and in order."""
        values = known(chainage_in(text) for text in self.filled if "+" in text[1:])
        enough = len(values) >= _FEWEST_CHAINAGES and is_most(len(values), len(self.filled))
        return enough and values in (sorted(values), sorted(values, reverse=True))
