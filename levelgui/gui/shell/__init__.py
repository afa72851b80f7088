"""The application and its main window."""

from levelgui.gui.shell.app import run
