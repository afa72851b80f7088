"""A Windows of one's own: Wine 10 from Debian 13, in a folder, with a virtual screen.

Wine 8, which Debian 12 has, can start neither Qt nor the reader of workbooks.
"""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from windows.runtime import ROOT, WINDOWS_PYTHON, WORK, fetch_pythons, run

SYSTEM, PREFIX = WORK / "debian", WORK / "wine-prefix"
DRIVE_C = PREFIX / "drive_c"
_PACKAGES = "wine,wine64,fonts-liberation,fonts-dejavu-core,libxrender1,libxrandr2,libxcursor1,libxi6,libxfixes3"
# No offers of Mono and Gecko, no menu entries on this machine, no debugger; and Microsoft's C library before Wine's.
_OVERRIDES = "mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d;ucrtbase=n,b"


def windows_path(path: Path) -> str:
    in_c = path.is_relative_to(DRIVE_C)
    return (f"C:/{path.relative_to(DRIVE_C)}" if in_c else f"Z:{path}").replace("/", "\\")


class Wine:
    def __init__(self, display: str) -> None:
        self.environment = {
            "PATH": "/usr/bin:/bin",
            "HOME": str(WORK),
            "LANG": "C.UTF-8",
            "DISPLAY": display,
            "WINEPREFIX": str(PREFIX),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": _OVERRIDES,
        }

    def _inside(self, *words: str | Path) -> list[str]:
        """The words that run a Linux command in Debian 13. It sees the checkout, and the tests' reference data."""
        mounts = ["--bind", SYSTEM, "/", "--proc", "/proc", "--dev-bind", "/dev", "/dev", "--bind", "/tmp", "/tmp"]
        shared = ROOT.parent / "shared"
        mounts += ["--bind", ROOT, ROOT, "--ro-bind-try", shared, shared]
        return [str(word) for word in ("bwrap", *mounts, "--chdir", ROOT, *words)]

    def start(self, *words: str | Path) -> "subprocess.Popen[bytes]":
        """A Windows program, with pipes: on a terminal's handles Python does not start under Wine."""
        line = self._inside("wine", *(windows_path(word) if isinstance(word, Path) else word for word in words))
        pipe = subprocess.PIPE
        return subprocess.Popen(line, env=self.environment, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT)

    def run(self, *words: str | Path, timeout_s: float = 600) -> tuple[int, str]:
        """The exit status, and what was printed."""
        process = self.start(*words)
        printed, _ = process.communicate(timeout=timeout_s)
        return process.returncode, printed.decode(errors="replace")

    def control(self, *words: str) -> None:
        quiet = subprocess.DEVNULL  # the server outlives the command, and would hold a pipe open
        subprocess.run(self._inside(*words), env=self.environment, stdin=quiet, stdout=quiet, stderr=quiet)

    def restart(self) -> None:
        self.control("wineserver", "--kill")
        self.control("wineserver", "--wait")
        self.control("wineserver", "--persistent")
        self.control("wineboot")


def _fetch_system() -> None:
    if (SYSTEM / "fetched").exists():
        return
    if os.geteuid() != 0:
        raise SystemExit("The first run unpacks Debian 13 into build/, which only root can do. Start it with sudo.")
    print("Fetching Wine: 1.4 GB, once.", flush=True)
    shutil.rmtree(SYSTEM, ignore_errors=True)
    with (WORK / "debootstrap.log").open("w") as log:
        words = ["debootstrap", "--variant=minbase", f"--include={_PACKAGES}", "trixie", str(SYSTEM)]
        subprocess.run(words, stdout=log, check=True)
    run("touch", SYSTEM / "fetched")


@contextmanager
def new_windows() -> Iterator[Wine]:
    """As on a computer that has never seen levelgui, with a screen of 1366×768."""
    fetch_pythons()
    _fetch_system()
    shutil.rmtree(PREFIX, ignore_errors=True)
    PREFIX.mkdir()
    words = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    screen = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    assert screen.stdout
    wine = Wine(f":{screen.stdout.readline().strip()}")
    try:
        wine.control("wineboot", "--init")
        wine.control("wineserver", "--wait")
        # NumPy needs functions that Wine's C library lacks. Windows has them, so this is not shipped.
        shutil.copy(WINDOWS_PYTHON / "ucrtbase.dll", DRIVE_C / "windows" / "system32")
        wine.restart()
        yield wine
    finally:
        wine.control("wineserver", "--kill")
        screen.terminate()
