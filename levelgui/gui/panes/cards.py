"""Findings as a scrolling to-do list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea
from shiboken6 import isValid

from levelgui.drawing.colours import GREEN, GREY, ORANGE, RED
from levelgui.gui.kit import (
    GAP,
    LARGE,
    MARGIN,
    button,
    column,
    holder,
    icon,
    in_rows,
    label,
    link,
    literal,
    next_turn,
    on_this_screen,
    quiet,
    row,
    themed,
    wait_for,
)
from levelgui.i18n import _, ngettext
from levelgui.progress import Cancelled
from levelgui.report.document import Message
from levelgui.report.findings import decision_text

LOOKS = {
    "error": ("alert-octagon", RED),
    "warning": ("alert", ORANGE),
    "info": ("information-outline", GREY),
    "ok": ("check-circle", GREEN),
}
_FIRST, _FURTHER, _AT_A_TIME = 30, 60, 5
PANE_WIDTH, _BESIDE_THE_TEXT = 390, 70  # pixels

Actions = list[tuple[str, Callable[[], object]]]


@dataclass(frozen=True)
class Entry:
    message: Message
    actions: Sequence[tuple[str, Callable[[], object]]] = ()
    fixes: Sequence[Actions] = ()  # for each cause

    def texts(self) -> list[str]:
        message = self.message
        decided = decision_text(message.finding) if message.finding else ""
        return [message.title, message.detail, decided, *message.causes, message.statistics]

    def all_actions(self) -> Actions:
        return [*(action for fix in self.fixes for action in fix), *self.actions]

    def shape(self) -> object:
        """Entries of one shape can use the same widgets."""
        buttons = [len(fix) for fix in self.fixes], [text for text, _action in self.actions]
        return self.message.severity, [bool(text) for text in self.texts()], buttons


class Card(QFrame):
    def __init__(self, entry: Entry) -> None:
        super().__init__()
        self.entry, message = entry, entry.message
        self.setObjectName("card")
        to_do = message.severity in ("error", "warning")
        title = label(message.title, bold=True, scale=LARGE if to_do else 1.0)
        self._labels = [title, *map(label, entry.texts()[1:-1]), quiet(message.statistics)]
        actions = entry.all_actions()
        main = next((i for i, (text, _does) in enumerate(actions) if to_do and text != _("Show")), None)
        self._buttons = [link(text, partial(self._act, i), i == main) for i, (text, _does) in enumerate(actions)]
        _title, detail, decided, *causes, statistics = self._labels
        sign, body, pressable = QLabel(), column(), list(self._buttons)
        sign.setPixmap(icon(*LOOKS[message.severity]).pixmap(18))
        if message.severity == "error":
            title.setStyleSheet(f"color: {themed(RED).name()}")
        body.setSpacing(4)
        for line in (title, detail, decided):
            if line.text():
                body.addWidget(line)
        for line, fix in zip(causes, entry.fixes, strict=True):
            body.addWidget(line)
            body.addLayout(row(*(pressable.pop(0) for _action in fix), None))
        if message.statistics:
            pressable.append(link(_("Statistics"), self._toggle_statistics))
        is_question = bool(message.finding and message.finding.answers)  # then its answers stand together
        pressable.sort(key=lambda one: (one.objectName() != "main", is_question and one.text() == _("Show")))
        for buttons in in_rows(pressable, on_this_screen(PANE_WIDTH) - _BESIDE_THE_TEXT):
            body.addLayout(row(*buttons, None))
        body.addWidget(statistics)
        layout = row(column(sign, None), body)
        layout.setContentsMargins(0, GAP, 0, GAP)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        statistics.hide()

    def enterEvent(self, event: QEnterEvent) -> None:
        """Text that can be selected is slow to lay out, so it waits for the mouse."""
        for line in self._labels[:2]:
            line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def _act(self, position: int) -> None:
        self.entry.all_actions()[position][1]()

    def _toggle_statistics(self) -> None:
        statistics, message = self._labels[-1], self.entry.message
        if statistics.isHidden() and (check := message.cross_check):
            try:
                more = wait_for(self.window(), _("Statistics"), lambda _progress: check())
            except Cancelled:
                return
            if not isValid(self) or self.entry.message is not message:  # new results came meanwhile
                return
            statistics.setText(f"{message.statistics} {more}")
        statistics.setVisible(statistics.isHidden())

    def show_entry(self, entry: Entry) -> None:
        self.entry = entry
        if entry.message.cross_check:
            self._labels[-1].hide()
        for line, text in zip(self._labels, entry.texts(), strict=True):
            line.setText(text)
        for made, (text, _does) in zip(self._buttons, entry.all_actions(), strict=True):
            made.setText(literal(text))


class CardList(QScrollArea):
    """Cards are costly, so they are used again where they fit, and made a few at a time."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.cards: list[Card] = []
        self._spare: list[Card] = []
        self._items: Sequence[Callable[[], Entry]] = ()
        self._most = _FIRST
        self._rest = next_turn(self, lambda: self.show_entries(self._items))
        self._column, self._more = column(), button("", self._show_more)
        self.folds = column()
        self._page = column(self._column, self._more, self.folds, None, margin=MARGIN)
        self.setWidget(holder(self._page))
        # Hiding it while it has the focus would send the focus, and the view, to the top.
        self._more.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._more.hide()

    def show_entries(self, items: Sequence[Callable[[], Entry]]) -> None:
        """Each is asked for only if it is shown."""
        self._page.setEnabled(False)  # or each card that appears lays out all the others
        try:
            self._fill(items)
        finally:
            self._page.setEnabled(True)
            self._page.update()

    def _fill(self, items: Sequence[Callable[[], Entry]]) -> None:
        self._items, spare, self.cards, made = items, self.cards + self._spare, [], 0
        for position, entry in enumerate(item() for item in items[: self._most]):
            if card := next((card for card in spare if card.entry.shape() == entry.shape()), None):
                spare.remove(card)
                card.show_entry(entry)
            elif made < _AT_A_TIME:
                card, made = Card(entry), made + 1
            else:
                self._rest.start()
                break
            if self._column.indexOf(card) != position:
                self._column.removeWidget(card)
                self._column.insertWidget(position, card)
                card.show()
            self.cards.append(card)
        for card in spare:
            self._column.removeWidget(card)
            card.hide()
        for card in spare[_AT_A_TIME:]:
            card.deleteLater()  # not at once: one of its buttons may be what brought us here
        self._spare = spare[:_AT_A_TIME]
        more = len(items) - self._most
        self._more.setText(ngettext("Show {n} more", "Show {n} more", max(more, 0)))
        self._more.setVisible(more > 0)

    def _show_more(self) -> None:
        self._most += _FURTHER
        self.show_entries(self._items)
