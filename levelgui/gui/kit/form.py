"""A dialog of labelled fields that stays open until its values are accepted."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QDialog, QFormLayout, QLineEdit, QWidget

from levelgui.drawing.colours import RED
from levelgui.gui.kit.widgets import LineEdit, button, column, combo, label, outline_ticks, row, set_choices, tip
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.values import clean_name, parse_count, parse_date, parse_number
from levelgui.progress import Cancelled
from levelgui.report.document import plain, scaled


@dataclass(frozen=True)
class Field:
    key: str
    title: str
    value: str | float | bool | None = None  # a bool makes a check box
    choices: dict[str, str] | None = None
    hint: str = ""  # shown in the empty field
    suggestions: Sequence[str] = ()
    tip: str = ""


class Form(QWidget):
    def __init__(self, fields: Sequence[Field], changed: Callable[[], object] | None = None) -> None:
        super().__init__()
        self.titles = {field.key: field.title for field in fields}
        self.editors: dict[str, QLineEdit | QComboBox | QCheckBox] = {}
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for field in fields:
            editor = self.editors[field.key] = self._editor(field, changed or (lambda: None))
            editor.setToolTip(tip(field.tip))
            editor.setAccessibleName(field.title)
            self.set(field.key, field.value)
            if isinstance(editor, QCheckBox):
                self.rows.addRow(editor)
            else:
                self.rows.addRow(label(field.title, wrap=False), editor)

    @staticmethod
    def _editor(field: Field, changed: Callable[[], object]) -> QLineEdit | QComboBox | QCheckBox:
        if isinstance(field.value, bool):
            box = QCheckBox(field.title)
            box.setMinimumHeight(QLineEdit().sizeHint().height())
            outline_ticks(box)
            box.clicked.connect(lambda: changed())
            return box
        if field.choices is not None:
            return combo(field.choices, lambda _key: changed())
        line = LineEdit(placeholderText=field.hint)
        line.setMinimumWidth(min(line.fontMetrics().horizontalAdvance(field.hint) + 16, 190))
        line.editingFinished.connect(changed)
        if field.suggestions:
            completer = QCompleter(list(field.suggestions), line)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            line.setCompleter(completer)
        return line

    def set(self, key: str, value: str | float | bool | None, choices: dict[str, str] | None = None) -> None:
        editor = self.editors[key]
        if isinstance(editor, QCheckBox):
            editor.setChecked(bool(value))
        elif isinstance(editor, QComboBox):
            known = {editor.itemData(i): editor.itemText(i) for i in range(editor.count())}
            set_choices(editor, known if choices is None else choices, None if value is None else str(value))
        else:
            if (text := value if isinstance(value, str) else plain(value)) != editor.text():
                editor.setText(text)
                editor.setCursorPosition(0)
            editor.setModified(False)

    def show_field(self, key: str, shown: bool) -> None:
        self.rows.setRowVisible(self.editors[key], shown)

    def text(self, key: str) -> str:
        editor = self.editors[key]
        return str(editor.currentData() or "") if isinstance(editor, QComboBox) else editor.text().strip()

    def checked(self, key: str) -> bool:
        editor = self.editors[key]
        return isinstance(editor, QCheckBox) and editor.isChecked()

    def refusal(self, key: str, cause: object) -> InputError:
        return InputError(f"{self.titles[key]}: {cause}")

    def name(self, key: str) -> str:
        return clean_name(self.text(key))

    def optional(self, key: str, factor: float = 1.0) -> float | None:
        try:
            value = scaled(parse_number(self.text(key)) if self.text(key) else None, factor)
        except InputError as error:
            raise self.refusal(key, error) from None
        return None if value is None else float(f"{value:.15g}")

    def number(self, key: str, factor: float = 1.0, within: tuple[float, float] | None = None) -> float:
        value = self.optional(key)
        if value is None:
            raise self.refusal(key, _("A value is needed."))
        if within and not within[0] <= value <= within[1]:
            cause = _("Enter a value from {low} to {high}.").format(low=plain(within[0]), high=plain(within[1]))
            raise self.refusal(key, _("Enter a positive number.") if value <= 0 < within[0] < 0.01 else cause)
        return float(f"{value * factor:.15g}")

    def date(self, key: str) -> datetime.date | None:
        try:
            return parse_date(self.text(key)) if self.text(key) else None
        except InputError as error:
            raise self.refusal(key, error) from None

    def count(self, key: str) -> int | None:
        try:
            return parse_count(self.text(key)) if self.text(key) else None
        except InputError as error:
            raise self.refusal(key, error) from None


class ErrorLabel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.label = label(bold=True)
        self.label.setStyleSheet(f"color: {RED}")
        self.setLayout(column(self.label))
        self.hide()

    def attempt(self, action: Callable[[], object]) -> bool:
        try:
            action()
        except InputError as error:
            self.label.setText(str(error))
            self.show()
            return False
        except Cancelled:
            return False
        self.hide()
        return True


class FormDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        fields: Sequence[Field],
        accepted: Callable[[Form], object],
        intro: str = "",
        focus: str | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(380)
        self.form, self.error, self._accepted = Form(fields), ErrorLabel(), accepted
        okay = button(_("OK"), self.accept)
        okay.setDefault(True)
        buttons = row(None, okay, button(_("Cancel"), self.reject))
        self.setLayout(column(*([label(intro)] if intro else []), self.form, self.error, buttons, margin=12))
        first = self.form.editors[focus or fields[0].key]
        first.setFocus()
        if isinstance(first, QLineEdit):
            first.selectAll()
            if len(fields) == 1:  # its list of suggestions would swallow the first Enter
                first.returnPressed.connect(self.accept)

    def accept(self) -> None:
        if self.isVisible() and self.error.attempt(lambda: self._accepted(self.form)):
            super().accept()
