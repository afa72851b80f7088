"""The rows of a list of marks, or of heights by date."""

from levelgui.formats.tables.propose.rows.judge import Doubt, Judge, Row
from levelgui.formats.tables.propose.vocabulary import meaning_of
from levelgui.model.layouts import RowRole


def _is_no_mark(name: str) -> bool:
    """Under the heights of each date may stand their mean, or that day's temperature."""
    return meaning_of(name, "rows") in ("statistics", "totals") or bool(meaning_of(name, "aside"))


class Marks(Judge):
    def role_of(self, row: Row) -> RowRole | Doubt:
        has_words = self.has_words_for_figures(row)
        if self.has_figures(row):
            if row.label and self.last_data is not None and self._adds_the_heights_up(row):
                return "sum"
            if self.table.shape == "heights" and any(map(_is_no_mark, row.names)):
                return "perhaps text"
            is_a_title = self.last_data is None and has_words and "heading" not in self.table.rows.values()
            return self.title_or_text if is_a_title or (row.is_a_caption and has_words) else "data"
        if not row.names:
            return self.title_or_text
        if not has_words and any(row.text(index) for index in self.indices("role")):
            return "data"  # a new mark needs no height
        if row.is_a_caption or row.is_a_sentence or (self.table.shape == "heights" and not has_words):
            return self.title_or_text
        return "perhaps text"  # or a benchmark whose height was forgotten

    def _adds_the_heights_up(self, row: Row) -> bool:
        return len(self.sums.adding_up(row.figures)[0]) == len(row.figures) > 0
