# One folder with two programs: pyinstaller packaging/levelgui.spec
import sys
from pathlib import Path

from PIL import Image
from PyInstaller.utils.hooks import collect_data_files
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ROOT = Path(SPECPATH).parent
sys.path.insert(0, str(ROOT))
from levelgui import __version__

# The icon is kept as SVG only; Windows wants ICO.
picture = QImage(256, 256, QImage.Format.Format_ARGB32)
picture.fill(0)
with QPainter(picture) as painter:
    QSvgRenderer(str(ROOT / "resources/icons/levelgui.svg")).render(painter)
icon = Path(workpath) / "levelgui.ico"
picture.save(str(icon.with_suffix(".png")))
Image.open(icon.with_suffix(".png")).save(icon)

windows = {}
if sys.platform == "win32":
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {"ProductName": "levelgui", "FileDescription": "levelgui", "FileVersion": __version__, "ProductVersion": __version__}
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    kids = [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x0409, 1200])])]
    windows = {"icon": str(icon), "version": info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), kids)}

# Commands and workspaces are imported by name, which PyInstaller cannot follow.
modules = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in (ROOT / "levelgui").rglob("[a-z]*.py")]
analysis = Analysis(
    [str(ROOT / "packaging/frozen_main.py")],
    pathex=[str(ROOT)],
    hiddenimports=[*modules, "qtawesome"],
    datas=[
        (str(ROOT / "resources"), "levelgui/resources"),
        (str(ROOT / "docs"), "levelgui/docs"),
        *collect_data_files("qtawesome", includes=["**/materialdesignicons6*"]),
        *collect_data_files("font_roboto", includes=["**/Roboto-Regular.ttf", "**/Roboto-Bold.ttf", "**/LICENSE"]),
    ],
    excludes=["tkinter", "pytest", "hypothesis", "mypy", "matplotlib"],
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, **windows)
    for name, console in (("levelgui", True), ("levelgui-window", False))
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="levelgui")
