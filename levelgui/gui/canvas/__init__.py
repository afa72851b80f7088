"""The network canvas: what it shows, how it is painted, and what the mouse does."""
