"""The window. The only package that knows Qt."""

from levelgui.gui.overrides import guard_overrides

guard_overrides()
