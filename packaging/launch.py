"""Sets levelgui up in .venv and runs it. Needs nothing but Python 3.11 or newer.

python packaging/launch.py [ARGUMENT...]   open the window, or run a levelgui command
python packaging/launch.py test [...]      run the tests
python packaging/launch.py check           run ruff, mypy and import-linter
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")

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


def as_root() -> list[str] | None:
    """What to put before a command to run it as root without asking; None if that cannot be done."""
    if getattr(os, "geteuid", lambda: 1)() == 0:
        return []
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0:
        return ["sudo", "-n"]
    return None


def install_system(missing: dict[str, str]) -> None:
    """Install the packages, or stop with the one line that does."""
    which = next((i for i, installer in enumerate(INSTALLERS) if shutil.which(installer[0])), None)
    if which is None:
        sys.exit(f"levelgui needs these from your system's packages: {', '.join(missing)}")
    command = INSTALLERS[which] + sorted({names.split()[which] for names in missing.values()})
    prefix = as_root()
    if prefix is not None:
        print("Installing system packages:", " ".join(command), flush=True)
        if command[0] == "apt-get":
            subprocess.run([*prefix, "apt-get", "update", "-qq"])
        if subprocess.run([*prefix, "env", "DEBIAN_FRONTEND=noninteractive", *command]).returncode == 0:
            return
    sys.exit(f"System packages are missing. Run this, then start again:\n\n    sudo {' '.join(command)}")


def ensure_qt_libraries(screen: bool) -> None:
    if sys.platform == "linux":
        wanted = LIBRARIES | SCREEN_LIBRARIES if screen else LIBRARIES
        if missing := {library: names for library, names in wanted.items() if not loads(library)}:
            install_system(missing)


def ensure_environment(development: bool) -> None:
    stamp = ENVIRONMENT / "installed"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    installed = stamp.read_text() if stamp.exists() and PYTHON.exists() else ""
    if installed == f"{state} dev" or (installed == state and not development):
        return
    print("Setting up levelgui in .venv. The first time takes a few minutes.", file=sys.stderr, flush=True)
    create = [sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]
    if not installed and subprocess.run(create).returncode:
        install_system({"venv": "python3-venv python3 python"})  # Debian ships it apart
        subprocess.run(create, check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "-e", ".[dev]" if development else "."], cwd=ROOT).returncode:
        sys.exit("The installation failed: see pip's message above.")
    stamp.write_text(f"{state} dev" if development else state)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an older Python meets first)
        sys.exit("levelgui needs Python 3.11 or newer.")
    task = arguments[0] if arguments else ""
    ensure_environment(development=task in ("test", "check"))
    if task == "check":
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.run([str(SCRIPTS / tool), *rest], cwd=ROOT).returncode for tool, *rest in checks)
    if task == "test":
        ensure_qt_libraries(screen=False)
        return subprocess.run([str(PYTHON), "-m", "pytest", *arguments[1:]], cwd=ROOT).returncode
    if task in ("", "--example") or Path(task).exists():
        ensure_qt_libraries(screen=True)
    return subprocess.run([str(PYTHON), "-m", "levelgui", *arguments]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
