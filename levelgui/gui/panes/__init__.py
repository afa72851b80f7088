"""The result panes beside the canvas."""
