"""What the user may want to do about a cell or a row that cannot be read."""

from levelgui.formats.tables.fields import HABIT_TITLES, MEANING_TITLES
from levelgui.formats.tables.figures import figure_in
from levelgui.formats.tables.propose.draft import choice, columns_as, rows_as
from levelgui.formats.tables.read import Problem, Records
from levelgui.formats.tables.sheet import FormulaCell
from levelgui.i18n import N_
from levelgui.model.layouts import Change, Choice, Correction, Habit

# What is typed for a digit, in Latin and in Cyrillic.
_SLIPS = str.maketrans("OoОоlIЗзбS", "0000113365", " ?*'`")
_BLANK_FROM: tuple[Habit, ...] = ("blank_from_continues", "blank_from_repeats")


def _mended(text: str) -> str | None:
    mended = text.translate(_SLIPS).replace("..", ".").replace(",,", ",").replace("--", "-").rstrip(".,")
    is_a_slip = not isinstance(text, FormulaCell) and any(map(str.isdigit, text))
    return mended if is_a_slip and figure_in(mended) is not None else None


def ways_to_mend(records: Records, problem: Problem) -> list[Choice]:
    """None of them is applied unasked."""
    row, column, choices = problem.row, problem.column, []
    if row is None:
        return []
    text = records.sheet.cell(records.sheet.places[row], column.index) if column else ""
    if column and problem.kind == "figure" and (mended := _mended(text)):
        correction = Correction(row, column.index, mended)
        choices.append(choice("mend", N_("Read {text}"), Change(corrections=(correction,)), text=mended))
    elif column and problem.kind == "word":
        for meaning, title in MEANING_TITLES[column.field].items():
            choices.append(choice(meaning, title, columns_as([column], words={text: meaning})))
    elif column and column.field == "from" and not text and row != records.rows[0]:
        choices += [choice(habit, HABIT_TITLES[habit], Change(habits={habit: True})) for habit in _BLANK_FROM]
    return [*choices, choice("leave-out", N_("Leave the row out"), rows_as("left out", [row]))]
