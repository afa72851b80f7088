"""The libraries take seconds to import, so they are left out of the start-up and imported on a worker."""

import gc
import threading
from importlib import import_module
from types import ModuleType

from PySide6.QtWidgets import QWidget

from levelgui.gui.kit.waiting import wait_for
from levelgui.i18n import _

_lock = threading.Lock()  # two threads in one package's circular imports can each see it half made
_loaded: dict[str, ModuleType] = {}


def imported(name: str) -> ModuleType:
    """For workers. The name is relative to the package."""
    if name not in _loaded:
        with _lock:
            _loaded[name] = import_module(f"levelgui.{name}")
            gc.freeze()  # or each full collection would walk through the libraries
    return _loaded[name]


def load(parent: QWidget | None, name: str) -> ModuleType:
    """For the GUI thread, which keeps painting."""
    return _loaded.get(name) or wait_for(parent, _("Working…"), lambda _progress: imported(name), "never")
