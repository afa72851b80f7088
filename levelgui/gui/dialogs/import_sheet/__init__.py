"""The import sheet: a table as it is read, where the user can see and mend its layout."""

from levelgui.gui.dialogs.import_sheet.dialog import ImportSheet
