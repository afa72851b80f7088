"""Widgets, forms, workers and file pickers. It knows no project, and loads no heavy library."""

from levelgui.gui.kit.actions import ActionMaker
from levelgui.gui.kit.appearance import apply_appearance, preference
from levelgui.gui.kit.exporting import export_picture, export_table, offer_picture, write_file
from levelgui.gui.kit.form import ErrorLabel, Field, Form, FormDialog
from levelgui.gui.kit.jobs import Job, join_workers, next_turn, workers
from levelgui.gui.kit.loading import imported, load
from levelgui.gui.kit.look import FIGURE, GAP, LARGE, MARGIN, heading, in_rows, link, quiet, style_sheet
from levelgui.gui.kit.pickers import choose_files, choose_folder, choose_source, choose_target, remember_folder
from levelgui.gui.kit.waiting import JobBar, show_progress, wait_for
from levelgui.gui.kit.widgets import (
    Item,
    LineEdit,
    ask,
    button,
    column,
    combo,
    holder,
    icon,
    label,
    literal,
    on_this_screen,
    outline_ticks,
    row,
    set_choices,
    splitter,
    themed,
    tip,
)
