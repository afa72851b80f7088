"""The dialogs that are more than one form."""

from levelgui.gui.dialogs.classes import ClassDialog
from levelgui.gui.dialogs.file_view import has_file, view_file
from levelgui.gui.dialogs.fix_preview import preview_fix
from levelgui.gui.dialogs.import_files import ImportDialog
from levelgui.gui.dialogs.import_sheet import ImportSheet
from levelgui.gui.dialogs.preview import Preview
