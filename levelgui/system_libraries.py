"""What Qt needs of a Linux system. The launcher reads this before anything is installed: standard library only."""

import ctypes
import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from levelgui.i18n import _

INSTALLERS = (
    ["apt-get", "install", "-y", "--no-install-recommends"],
    ["dnf", "install", "-y"],
    ["pacman", "-S", "--needed", "--noconfirm"],
)
# What Qt loads on Linux, and its package for each installer above.
LIBRARIES = {
    "libEGL.so.1": "libegl1 mesa-libEGL libglvnd",
    "libGL.so.1": "libgl1 mesa-libGL libglvnd",
    "libglib-2.0.so.0": "libglib2.0-0 glib2 glib2",
    "libdbus-1.so.3": "libdbus-1-3 dbus-libs dbus",
    "libfontconfig.so.1": "libfontconfig1 fontconfig fontconfig",
    "libxkbcommon.so.0": "libxkbcommon0 libxkbcommon libxkbcommon",
}
SCREEN_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0 libxkbcommon-x11 libxkbcommon-x11",
    "libX11-xcb.so.1": "libx11-xcb1 libX11-xcb libx11",
    "libxcb-cursor.so.0": "libxcb-cursor0 xcb-util-cursor xcb-util-cursor",
    "libxcb-icccm.so.4": "libxcb-icccm4 xcb-util-wm xcb-util-wm",
    "libxcb-image.so.0": "libxcb-image0 xcb-util-image xcb-util-image",
    "libxcb-keysyms.so.1": "libxcb-keysyms1 xcb-util-keysyms xcb-util-keysyms",
    "libxcb-render-util.so.0": "libxcb-render-util0 xcb-util-renderutil xcb-util-renderutil",
    "libxcb-util.so.1": "libxcb-util1 xcb-util xcb-util",
    "libxcb-xkb.so.1": "libxcb-xkb1 libxcb libxcb",
    "libxcb-sync.so.1": "libxcb-sync1 libxcb libxcb",
    **{f"libxcb-{n}.so.0": f"libxcb-{n}0 libxcb libxcb" for n in ("randr", "render", "shape", "shm", "xfixes")},
}


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_libraries(screen: bool) -> dict[str, str]:
    wanted = LIBRARIES | SCREEN_LIBRARIES if screen else LIBRARIES
    return {library: names for library, names in wanted.items() if not loads(library)}


def install_command(missing: dict[str, str]) -> list[str] | None:
    """None on a system with another installer."""
    which = next((i for i, installer in enumerate(INSTALLERS) if shutil.which(installer[0])), None)
    return None if which is None else INSTALLERS[which] + sorted({names.split()[which] for names in missing.values()})


def _bundled_plugin(platform: str) -> Path | None:
    package = find_spec("PySide6")
    plugin = Path(package.origin or "").parent / "Qt/plugins/platforms" / f"libq{platform}.so" if package else None
    return plugin if plugin and plugin.exists() else None


def why_no_window() -> str | None:
    """Qt would abort, and blame one library whatever the cause."""
    if sys.platform != "linux":
        return None
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    # Qt may find libraries where we do not, so only its own plugin's failure counts.
    plugin = _bundled_plugin("xcb" if platform == "xcb" else "offscreen")
    if plugin and not loads(str(plugin)) and (missing := missing_libraries(screen=platform == "xcb")):
        text = _("The window needs system libraries that are missing: {names}.").format(names=", ".join(missing))
        if command := install_command(missing):
            text += " " + _("Run this, then start again:") + "\n\n    sudo " + " ".join(command)
        return text
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        return _("There is no screen for the window. The commands in levelgui --help work without one.")
    return None
