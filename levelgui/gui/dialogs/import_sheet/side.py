"""Beside the sheet: what stands in the way, what is asked, what the sheet confirms, and what will come of it."""

from collections.abc import Callable, Sequence
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QLabel, QScrollArea

from levelgui.drawing.colours import ASKING, GREEN, RED
from levelgui.formats.tables import FileReading, Obstacle
from levelgui.gui.dialogs.import_sheet.outlook import NetworkSketch, outlook_texts
from levelgui.gui.dialogs.import_sheet.state import SheetState
from levelgui.gui.kit import GAP, LARGE, MARGIN, button, column, holder, in_rows, label, link, quiet, row, themed, tip
from levelgui.i18n import _, ngettext
from levelgui.model import Notice
from levelgui.model.edits.layouts import changed
from levelgui.model.layouts import Choice, Question

WIDTH = 380  # pixels
_MOST_LISTED = 8
_LONGEST_BUTTON = WIDTH - 4 * MARGIN - 2 * GAP


def _title(text: str, colour: str | None = None) -> QLabel:
    made = label(text, bold=True, scale=LARGE)
    made.setContentsMargins(0, GAP, 0, 0)
    if colour:
        made.setStyleSheet(f"color: {themed(colour).name()}")
    return made


def _in_its_row(text: str, number: int | None) -> str:
    return _("Row {row}: {text}").format(row=number, text=text) if number else text


def _without_file(said: Notice) -> str:
    return _in_its_row(str(replace(said, file=None, row=None)), said.row)


class SidePanel(QScrollArea):
    def __init__(self, state: SheetState) -> None:
        super().__init__(widgetResizable=True)
        self.state = state
        self._shown: FileReading | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFixedWidth(WIDTH)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        state.changed.connect(self._renew)
        self._renew()

    def _renew(self) -> None:
        reading = self.state.reading
        if reading is self._shown:
            return
        self._shown, page = reading, column(margin=MARGIN)
        self._add_obstacles(page, reading)
        self._add_questions(page, reading.questions)
        self._add_checks(page, reading)
        if reading.content:
            page.addWidget(_title(_("What you will get")))
            page.addWidget(label("\n".join(outlook_texts(reading.content))))
            if (sketch := NetworkSketch(reading.content)).has_a_picture:
                page.addWidget(sketch)
        page.addStretch(1)
        if old := self.takeWidget():
            old.deleteLater()  # not at once: one of its buttons may be what brought us here
        self.setWidget(holder(page))

    def _add_item(
        self, page: QBoxLayout, text: str, choices: Sequence[Choice], where: tuple[int, int], show: Callable[[], None]
    ) -> None:
        """`where` is the position of the sheet and of the table."""
        headline, mark, detail = text.partition("? ")
        page.addWidget(label(f"{headline}{mark}".strip(), bold=True))
        if detail:
            page.addWidget(label(detail))
        buttons = []
        for position, choice in enumerate(choices):
            answer = partial(self._answer, *where, choice)
            words = self.fontMetrics().elidedText(
                str(choice.text), Qt.TextElideMode.ElideRight, _LONGEST_BUTTON - 5 * MARGIN * (not position)
            )
            buttons.append(link(words, answer, main=True) if not position else button(words, answer))
            buttons[-1].setToolTip(tip(str(choice.text)))
        for group in in_rows([*buttons, link(_("Show"), show)], _LONGEST_BUTTON):
            page.addLayout(row(*group, None))
        page.addSpacing(GAP)

    def _answer(self, sheet: int, table: int, choice: Choice) -> None:
        self.state.mark_up(lambda reading: changed(reading.told, sheet, table, choice.change))

    def _point_at(self, sheet: int, table: int, number: int | None, index: int | None) -> None:
        self.state.show(sheet, table)
        in_hand = self.state.table
        part = in_hand.draft.sheet if in_hand else self.state.sheet
        self.state.pointed_at.emit(number or part.numbers[0], part.filled_columns[0] if index is None else index)

    def _in_its_table(self, text: str, sheet: int, table: int) -> str:
        """With the name of its sheet and the number of its table, where there are several."""
        reading, parts = self.state.reading, []
        if len({own.sheet for own in reading.tables}) > 1:
            parts.append(reading.sheets[sheet].name)
        if len(reading.told.sheets[sheet].tables) > 1:
            parts.append(_("Table {number}").format(number=table + 1))
        return " · ".join([*parts, text])

    def _add_obstacles(self, page: QBoxLayout, reading: FileReading) -> None:
        obstacles: list[Obstacle] = reading.obstacles
        if obstacles:
            page.addWidget(_title(ngettext("{n} thing to put right", "{n} things to put right", len(obstacles)), RED))
        elif reading.error:
            page.addWidget(_title(reading.error.cause, RED))
        for obstacle in obstacles[:_MOST_LISTED]:
            problem, where = obstacle.problem, (obstacle.table.sheet, obstacle.table.position)
            show = partial(self._point_at, *where, problem.row, problem.column.index if problem.column else None)
            self._add_item(
                page, self._in_its_table(_in_its_row(problem.cause, problem.row), *where), obstacle.choices, where, show
            )
        if len(obstacles) > _MOST_LISTED:
            page.addWidget(quiet(_("More like these: {count}.").format(count=len(obstacles) - _MOST_LISTED)))

    def _add_questions(self, page: QBoxLayout, questions: Sequence[Question]) -> None:
        if questions:
            page.addWidget(_title(ngettext("{n} question", "{n} questions", len(questions)), ASKING))
        for question in questions[:_MOST_LISTED]:
            where = question.sheet, question.table
            show = partial(self._point_at, *where, question.text.row, next(iter(question.columns), None))
            self._add_item(
                page, self._in_its_table(_without_file(question.text), *where), question.choices, where, show
            )
        if questions:
            page.addWidget(
                quiet(_("A question that you leave open waits under Findings. Meanwhile its first answer holds."))
            )

    def _add_checks(self, page: QBoxLayout, reading: FileReading) -> None:
        warnings = [(said, table) for table in reading.tables for said in table.notices() if said.level == "warning"]
        proofs = [
            (said, table) for table in reading.tables for said in table.confirmation.notices if said.level == "info"
        ]
        for title, found, sign, colour in (
            (_("What to look at"), warnings, "≠", RED),
            (_("What the sheet itself confirms"), proofs, "✓", GREEN),
        ):
            if found:
                page.addWidget(_title(title))
            for said, table in found[:_MOST_LISTED]:
                marker = label(sign, wrap=False)
                marker.setStyleSheet(f"color: {themed(colour).name()}")
                line = row(
                    column(marker, None), label(self._in_its_table(_without_file(said), table.sheet, table.position))
                )
                line.setStretch(1, 1)
                page.addLayout(line)
            if len(found) > _MOST_LISTED:
                page.addWidget(quiet(_("More like these: {count}.").format(count=len(found) - _MOST_LISTED)))
