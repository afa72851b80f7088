"""The window. The only package that knows Qt."""

import os

from levelgui.gui.overrides import guard_overrides

# Read when NumPy loads. Its idle threads spin, which takes the core that the window needs, and the matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
guard_overrides()
