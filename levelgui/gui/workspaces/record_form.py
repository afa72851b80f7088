"""A form whose fields are one part of the project: what is typed becomes an undo step at once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from msgspec import inspect
from PySide6.QtWidgets import QWidget

from levelgui.gui.document import Document
from levelgui.gui.kit import ErrorLabel, Field, Form, column
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.edits.project import change_part
from levelgui.model.values import parse_names
from levelgui.report.document import plain


class RecordForm(QWidget):
    """A field's key names an attribute, or "attribute/entry" of a dict. Its type says how text is read."""

    def __init__(
        self,
        document: Document,
        part: str,
        fields: Sequence[Field],
        factors: Mapping[str, float] | None = None,
        shown: Mapping[str, tuple[str, object]] | None = None,
    ) -> None:
        """`factors` are metres per typed unit; `shown` hides a field unless another has a given value."""
        super().__init__()
        self.document, self.part, self.factors, self.shown = document, part, factors or {}, shown or {}
        record = inspect.type_info(type(getattr(document.project, part)))
        self._types = {f.name: f.type for f in record.fields} if isinstance(record, inspect.StructType) else {}
        self.form = Form(
            [replace(f, value=self._shown(f.key)) for f in fields], lambda: self.error.attempt(self._apply)
        )
        self.error = ErrorLabel()
        self.setLayout(column(self.form, self.error))
        document.changed.connect(self._refresh)
        self._refresh()

    def _shown(self, key: str) -> str | bool:
        name, _slash, entry = key.partition("/")
        value = getattr(getattr(self.document.project, self.part), name)
        value = value.get(entry) if entry else value
        if isinstance(value, bool | str):
            return value
        return ", ".join(value) if isinstance(value, tuple) else plain(value and value / self.factors.get(name, 1))

    def _refresh(self) -> None:
        for key in self.form.editors:
            self.form.set(key, self._shown(key))
        for key, (other, value) in self.shown.items():
            self.form.show_field(key, getattr(getattr(self.document.project, self.part), other) == value)
        self.error.hide()

    def _typed(self, key: str) -> Any:
        name, form = key.partition("/")[0], self.form
        kind = self._types[name]
        if isinstance(kind, inspect.DictType | inspect.UnionType):
            if not form.text(key):
                return None
            kind = kind.value_type if isinstance(kind, inspect.DictType) else kind.types[0]
        if isinstance(kind, inspect.BoolType):
            return form.checked(key)
        if isinstance(kind, inspect.VarTupleType):
            return parse_names(form.text(key))
        if isinstance(kind, inspect.FloatType | inspect.IntType):
            factor = self.factors.get(name, 1)
            value = form.number(key, factor, ((kind.ge or 0) / factor, (kind.le or 1e9) / factor))
            return value if isinstance(kind, inspect.FloatType) else form.count(key) if value else 0
        return form.text(key)

    def _apply(self) -> None:
        record, changes = getattr(self.document.project, self.part), dict[str, Any]()
        refused: dict[str, InputError] = {}
        for key in self.form.editors:
            before = self._shown(key)
            if (self.form.checked(key) if isinstance(before, bool) else self.form.text(key)) != before:
                name, _slash, entry = key.partition("/")
                try:
                    value = self._typed(key)
                except InputError as error:
                    refused[key] = error
                    continue
                if entry:
                    entries = changes.get(name, getattr(record, name)) | {entry: value}
                    value = {known: number for known, number in entries.items() if number is not None}
                changes[name] = value
        typed = {key: self.form.text(key) for key in refused}
        if changes:
            self.document.apply(_("Change settings"), lambda project: change_part(project, self.part, **changes))
        for key, text in typed.items():  # a refused entry stays, to be put right, and holds up no other
            self.form.set(key, text)
        if refused:
            raise next(iter(refused.values()))
