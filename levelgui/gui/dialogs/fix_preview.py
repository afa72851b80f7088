"""What a fix would do, before it is made."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from levelgui.engine.analysis import Analysis, analyze, largest_change
from levelgui.gui.kit import button, column, label, row, wait_for
from levelgui.gui.tables import static_table
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.report.document import mm
from levelgui.report.network import effect_of_fix
from levelgui.report.signing import verdict_message


def preview_fix(
    parent: QWidget, before: Analysis, fixed: Project, texts: tuple[str, str], apply: Callable[[], object]
) -> None:
    after = wait_for(parent, _("Preview"), lambda progress: analyze(fixed, before.cycle_index, progress))
    name, change = largest_change(before, after)
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(_("Preview"))
    dialog.setMinimumWidth(420)
    dialog.setLayout(
        column(
            label(texts[0]),
            static_table(effect_of_fix(before, after)),
            label(
                _("The largest change of height is {size} mm, at {mark}.").format(
                    size=mm(change, signed=True), mark=name
                )
            ),
            label(_("Afterwards: {verdict}").format(verdict=verdict_message(after).title), bold=True),
            label(_("A fit is not a proof. Check it against the field book.")),
            row(None, button(texts[1], dialog.accept), button(_("Cancel"), dialog.reject)),
            margin=12,
        )
    )
    dialog.accepted.connect(apply)
    dialog.open()
