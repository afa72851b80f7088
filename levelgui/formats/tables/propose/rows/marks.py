"""The rows of a list of marks, or of heights by date."""

from levelgui.formats.tables.propose.rows.judge import Doubt, Judge, Row
from levelgui.formats.tables.propose.vocabulary import meaning_of, meanings_in
from levelgui.model.layouts import RowRole

_ROUNDING_OF_A_MEAN = 0.00051
_FEWEST_IN_A_MEAN = 3
_TIMES_THE_COUNT = 10


def _is_no_mark(name: str) -> bool:
    """Under the heights of each date may stand their mean, or that day's temperature."""
    return meaning_of(name, "rows") in ("statistics", "totals") or bool(meaning_of(name, "aside"))


def _names_a_statistic(row: Row) -> bool:
    return any("statistics" in meanings_in(name, "rows") for name in row.names)


class Marks(Judge):
    def role_of(self, row: Row) -> RowRole | Doubt:
        has_words = self.has_words_for_figures(row)
        if self.has_figures(row):
            if row.label and self.last_data is not None and self._adds_the_heights_up(row):
                return "sum"
            if self.table.shape == "marks" and self._reads_like_a_footer(row):
                has_a_word_for_it = row.label == "totals" or _names_a_statistic(row)
                return "text" if has_a_word_for_it and self._counts_or_averages_the_marks(row) else "perhaps text"
            if self.table.shape == "heights" and any(map(_is_no_mark, row.names)):
                return "perhaps text"
            is_a_title = self.is_at_a_bare_top and has_words
            return self.title_or_text if is_a_title or (row.is_a_caption and has_words) else "data"
        if not row.names:
            return self.title_or_text
        if not has_words and any(row.text(index) for index in self.indices("role")):
            return "data"  # a new mark needs no height
        if row.is_a_caption or row.is_a_sentence or (self.table.shape == "heights" and not has_words):
            return self.title_or_text
        return "perhaps text"  # or a benchmark whose height was forgotten

    def _reads_like_a_footer(self, row: Row) -> bool:
        """Under the last mark: a name without a number, beside what is more likely a count or a mean than a height."""

        def fits(own: Row) -> bool:
            if any(map(str.isdigit, "".join(own.names))):
                return False
            is_labelled = own.is_only_a_label or any(map(_is_no_mark, own.names))
            is_a_count = is_labelled and not self.has_decimals(own)  # as in "Page | 1"
            return is_a_count or _names_a_statistic(own) or self._counts_or_averages_the_marks(own)

        below = (other for other in self.rows_after(row) if other.figures)
        return self.last_data is not None and fits(row) and all(map(fits, below))

    def _counts_or_averages_the_marks(self, row: Row) -> bool:
        """A count takes a word for it, or else heights that are nowhere near it."""
        above = self.sums.whole
        if len(row.figures) != 1 or not row.figures.keys() <= above.sums.keys():
            return False
        ((index, value),) = row.figures.items()
        count, mean = above.counts[index], above.sums[index] / above.counts[index]
        if _names_a_statistic(row):
            return abs(value - mean) <= _ROUNDING_OF_A_MEAN
        if count >= _FEWEST_IN_A_MEAN and abs(value - mean) <= _ROUNDING_OF_A_MEAN and value != above.last[index]:
            return True
        return value == count > 1 and (bool(row.label) or mean > _TIMES_THE_COUNT * count)

    def _adds_the_heights_up(self, row: Row) -> bool:
        return len(self.sums.adding_up(row.figures)[0]) == len(row.figures) > 0
