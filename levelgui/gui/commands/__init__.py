"""What the user can do to a project, and the actions that offer it."""

from levelgui.gui.commands.actions import DocumentActions
from levelgui.gui.commands.classes import check_the_figures, choose_the_class, list_classes, take_class
from levelgui.gui.commands.importing import import_paths
from levelgui.gui.commands.marks import MarkCommands
from levelgui.gui.commands.runs import Point, RunCommands
from levelgui.gui.commands.storage import Storage, recent_files
