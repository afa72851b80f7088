"""Tries the build for Windows under Wine, as an engineer would use it. Its pictures go to build/windows/proof."""

import json
import shutil
import subprocess
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from levelgui import __version__
from windows.build import PORTABLE, PROGRAM, RUNTIME, SETUP
from windows.runtime import ROOT, WORK, install_wheels
from windows.wine import DRIVE_C, Wine, new_windows, windows_path

# Each tool, and its package in Debian.
TOOLS = {
    "debootstrap": "debootstrap",
    "bwrap": "bubblewrap",
    "Xvfb": "xvfb",
    "xdotool": "xdotool",
    "import": "imagemagick",
    "pdftotext": "poppler-utils",
}
PROOF = WORK / "proof"
JOB = DRIVE_C / "Об'єкти" / "Міст [2026]"
PROJECT = JOB / "Міст.lvl"

_ENTRY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\levelgui"
_SETTINGS = r"HKCU\Software\levelgui\levelgui"
_TEST_TOOLS = ("pytest", "pytest-qt", "hypothesis", "xlwt")
_PATIENCE_S, _TO_DRAW_S = 120, 10
_FEWEST_COLOURS = 100  # a window with text in it has more; a blank one has a handful


def expect(claim: str, holds: object, evidence: object = "") -> None:
    print("ok    " if holds else "FAILED", claim, flush=True)
    if not holds:
        raise SystemExit(str(evidence) or 1)


def soon(holds: Callable[[], object]) -> bool:
    deadline = time.monotonic() + _PATIENCE_S
    while not holds():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)
    return True


class Trial:
    """Each step goes on from the one before."""

    def __init__(self, wine: Wine) -> None:
        self.wine = wine
        user = next(folder for folder in (DRIVE_C / "users").iterdir() if folder.name != "Public")
        self.home = user / "AppData" / "Local" / "Programs" / "levelgui"
        self.shortcut = user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/levelgui.lnk"

    def levelgui(self, *words: str | Path) -> str:
        status, printed = self.wine.run(self.home / "levelgui.exe", *words)
        if status:
            expect(f"levelgui {words[0]} succeeds", False, printed)
        return printed

    def registry(self, key: str) -> str:
        status, printed = self.wine.run("reg", "query", key, "/s")
        return "" if status else printed

    def on_screen(self, *words: str | Path) -> str:
        return subprocess.run(words, env=self.wine.environment, capture_output=True, text=True).stdout.strip()

    def window(self, title: str) -> str:
        return self.on_screen("xdotool", "search", "--onlyvisible", "--name", title)

    def press(self, keys: str, title: str) -> None:
        self.on_screen("xdotool", "mousemove", "680", "400", "windowfocus", self.window(title), "key", keys)

    def screenshot(self, name: str) -> int:
        """Gives the number of its colours."""
        self.on_screen("import", "-window", "root", PROOF / name)
        return int(self.on_screen("identify", "-format", "%k", PROOF / name))

    def install(self) -> None:
        expect("it installs silently", self.wine.run(SETUP, "/S")[0] == 0)
        expect("into the user's own folder", self.levelgui("--version").split() == ["levelgui", __version__])
        expect("with a Start menu entry", self.shortcut.exists())
        expect("and an entry under Installed apps", __version__ in self.registry(_ENTRY))
        expect("with the licences", "GNU LESSER GENERAL" in (self.home / "licences.txt").read_text("utf-8"))

    def work(self) -> None:
        JOB.mkdir(parents=True)
        shutil.copy(ROOT / "resources" / "examples" / "synthetic-site.gsi", JOB / "день 1.gsi")
        logs = (JOB / "*.gsi", "--class", "II")
        self.levelgui("import", *logs, "-o", PROJECT)
        of_log, of_project = (json.loads(self.levelgui("analyze", *words, "--json")) for words in (logs, [PROJECT]))
        same = of_log["points"] and of_log["points"] == of_project["points"]
        expect("a log in a Cyrillic folder is imported, saved and reopened with the same heights", same)
        expect("redirected output keeps Cyrillic", "день 1.gsi" in self.levelgui("analyze", PROJECT))

        self.levelgui("report", PROJECT, "--lang", "uk", "-o", JOB / "Звіт.pdf")
        shutil.copy(JOB / "Звіт.pdf", PROOF / "report.pdf")
        expect("a PDF is made", "день 1.gsi" in self.on_screen("pdftotext", PROOF / "report.pdf", "-"))
        self.levelgui("report", PROJECT, "--preset", "sign", "-o", JOB / "Звіт.docx")
        expect("and a Word file", "день 1.gsi".encode() in zipfile.ZipFile(JOB / "Звіт.docx").read("word/document.xml"))

        (JOB / "Марки.csv").write_text("point,east,north\nRp1,500000,0\n")
        place = ("--control", JOB / "Марки.csv", "--epsg", "32636", "--lonlat")
        self.levelgui("export", PROJECT, *place, "-o", JOB / "Мережа.geojson")
        point = json.loads((JOB / "Мережа.geojson").read_bytes())["features"][0]["geometry"]["coordinates"]
        expect("the origin of UTM zone 36 is exported at 33° E on the equator", point == [33, 0], point)

        command = (self.home / "levelgui-window.exe", "export", PROJECT, "-o", JOB / "Висоти.xlsx")
        status, _printed = self.wine.run("cmd", "/c", "start", "/wait", *command)  # so it has no standard output
        expect("levelgui-window runs a command", status == 0 and (JOB / "Висоти.xlsx").exists())

    def open_by_double_click(self) -> None:
        # Windows looks for a file type among the user's own too. Wine does not.
        self.wine.run("reg", "copy", r"HKCU\Software\Classes", r"HKLM\Software\Classes", "/s", "/f")
        self.wine.start("start", PROJECT)
        expect("a .lvl file opens in the window", soon(lambda: self.window(f"{PROJECT.stem}.*levelgui")))
        time.sleep(_TO_DRAW_S)
        expect("which shows it: see window.png", self.screenshot("window.png") > _FEWEST_COLOURS)
        expect("the installer leaves an open program alone", self.wine.run(SETUP, "/S")[0] == 2)
        self.press("ctrl+q", "levelgui$")
        expect("it closes", soon(lambda: not self.window("levelgui$")))
        expect("and keeps its settings", soon(lambda: "geometry" in self.registry(_SETTINGS)))

    def write_over_an_open_pdf(self) -> None:
        report = JOB / "Звіт.pdf"
        hold = "import sys; file = open(sys.argv[1]); print(flush=True); input()"
        viewer = self.wine.start(self.home / RUNTIME / "python.exe", "-c", hold, report)
        assert viewer.stdout
        viewer.stdout.readline()
        _status, printed = self.wine.run(self.home / "levelgui.exe", "report", PROJECT, "-o", report)
        viewer.communicate(b"\n")
        expect("a PDF that is open elsewhere is explained", "open in another program" in printed, printed)

    def use_a_small_screen(self) -> None:
        self.wine.run("reg", "delete", _SETTINGS, "/f")
        self.wine.run("reg", "add", _SETTINGS, "/v", "language", "/d", "uk", "/f")
        self.wine.run(
            "reg", "add", r"HKCU\Control Panel\Desktop", "/v", "LogPixels", "/t", "REG_DWORD", "/d", "120", "/f"
        )
        self.wine.restart()
        scale = "from PySide6.QtGui import QGuiApplication; print(QGuiApplication([]).devicePixelRatio())"
        expect("the screen is at 125%", "1.25" in self.wine.run(self.home / RUNTIME / "python.exe", "-c", scale)[1])
        self.wine.start(self.home / "levelgui-window.exe", PROJECT)
        expect("it opens in Ukrainian: see small.png", soon(lambda: self.window("levelgui$")))
        time.sleep(_TO_DRAW_S)
        self.screenshot("small.png")
        self.press("ctrl+p", "levelgui$")
        time.sleep(_TO_DRAW_S)
        expect("with a preview: see small-preview.png", self.screenshot("small-preview.png") > _FEWEST_COLOURS)
        self.on_screen("xdotool", "key", "Escape", "sleep", "2")
        self.press("ctrl+q", "levelgui$")
        expect("and closes", soon(lambda: not self.window("levelgui$")))

    def upgrade(self) -> None:
        stale = self.home / RUNTIME / "packages" / "of_an_older_version.py"
        stale.touch()
        shutil.copy(PROJECT, self.home)
        self.wine.run("reg", "add", _ENTRY, "/v", "DisplayVersion", "/d", "0.0.1", "/f")
        expect("it installs over an older version", self.wine.run(SETUP, "/S")[0] == 0)
        expect("of which nothing stays", not stale.exists() and "0.0.1" not in self.registry(_ENTRY))
        self.levelgui("analyze", self.home / PROJECT.name)

    def uninstall(self) -> None:
        self.wine.run(self.home / "uninstall.exe", "/S")
        expect("it uninstalls", soon(lambda: not self.registry(_ENTRY)))
        expect("with its shortcut", not self.shortcut.exists())
        expect("and its file type", "levelgui" not in self.registry(r"HKCU\Software\Classes"))
        left = [path.name for path in self.home.iterdir()]
        expect("but not a project that lay in its folder", left == [PROJECT.name], left)
        expect("nor the settings", "geometry" in self.registry(_SETTINGS))

    def use_the_zip(self) -> None:
        zipfile.ZipFile(PORTABLE).extractall(DRIVE_C / "Флешка")
        self.home = DRIVE_C / "Флешка" / "levelgui"
        self.wine.environment["PYTHONHOME"] = r"C:\OSGeo4W"
        expect("the zip runs from a Cyrillic folder, beside another Python", self.levelgui("analyze", PROJECT))
        (self.home / RUNTIME / "packages" / "PySide6" / "Qt6Gui.dll").unlink()
        self.wine.start(self.home / "levelgui-window.exe")
        expect("without Qt, a message box says why: see no-qt.png", soon(lambda: self.window("^levelgui$")))
        time.sleep(2)
        self.screenshot("no-qt.png")


def _run_tests(wine: Wine, arguments: list[str]) -> int:
    """The checkout's code and tests, with the Python and the wheels that are shipped."""
    runtime = DRIVE_C / "runtime"
    shutil.copytree(PROGRAM / RUNTIME, runtime)
    install_wheels(runtime / "test-tools", "--only-binary=:all:", *_TEST_TOOLS)
    (runtime / "python311._pth").write_text(f"Lib\nDLLs\n{windows_path(ROOT)}\npackages\ntest-tools\n")
    # Off screen, Qt does not find the fonts of Windows by itself. Wine passes QT_ variables on only with its prefix.
    wine.environment["WINEQT_QPA_FONTDIR"] = r"Z:\usr\share\fonts\truetype\dejavu"
    tests = wine.start(runtime / "python.exe", "-u", "-m", "pytest", "-p", "no:cacheprovider", *arguments)
    for line in tests.stdout or ():
        print(line.decode(errors="replace").rstrip(), flush=True)
    return tests.wait()


def main(arguments: list[str]) -> int:
    if not SETUP.exists():
        raise SystemExit("There is no build yet. Make it with: python packaging/launch.py windows")
    with new_windows() as wine:
        if arguments[:1] == ["test"]:
            return _run_tests(wine, arguments[1:])
        shutil.rmtree(PROOF, ignore_errors=True)
        PROOF.mkdir()
        trial = Trial(wine)
        trial.install()
        trial.work()
        trial.write_over_an_open_pdf()
        trial.open_by_double_click()
        trial.use_a_small_screen()
        trial.upgrade()
        trial.uninstall()
        trial.use_the_zip()
    print(f"All passed. The pictures are in {PROOF.relative_to(ROOT)}.")
    return 0
