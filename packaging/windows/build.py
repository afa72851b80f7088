"""Makes dist/levelgui-setup.exe and dist/levelgui-portable.zip. No Windows program is run for it."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from levelgui import __version__
from windows.licences import licence_text
from windows.runtime import HERE, ROOT, WORK, assemble, run

# Each tool, and its package in Debian.
TOOLS = {
    "makensis": "nsis",
    "x86_64-w64-mingw32-gcc": "gcc-mingw-w64-x86-64-win32",
    "rsvg-convert": "librsvg2-bin",
    "icotool": "icoutils",
}
PROGRAM = WORK / "levelgui"
RUNTIME = "levelgui-runtime"
SETUP, PORTABLE = ROOT / "dist" / "levelgui-setup.exe", ROOT / "dist" / "levelgui-portable.zip"
LARGEST_MB = 120

_ICON = WORK / "levelgui.ico"
_ICON_SIZES = (16, 24, 32, 48, 256)
_PART_OF_WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|authz|bcrypt|bcryptprimitives|comdlg32|crypt32|d3d9|d3d11|d3d12|d3dcompiler_47|dbghelp"
    r"|dwmapi|dwrite|dxgi|gdi32|imm32|iphlpapi|kernel32|mpr|msvcrt|netapi32|ntdll|ole32|oleaut32|psapi|rpcrt4|secur32"
    r"|setupapi|shell32|shlwapi|uiautomationcore|user32|userenv|usp10|uxtheme|version|winmm|ws2_32|wtsapi32)\.dll"
    r"|winspool\.drv"
)


def _make_icon() -> None:
    pictures = [WORK / f"icon{size}.png" for size in _ICON_SIZES]
    for size, picture in zip(_ICON_SIZES, pictures, strict=True):
        run("rsvg-convert", f"--width={size}", f"--output={picture}", ROOT / "resources" / "icons" / "levelgui.svg")
    run("icotool", "--create", f"--output={_ICON}", *pictures[:-1], f"--raw={pictures[-1]}")


def _make_launchers() -> None:
    numbers = __version__.replace(".", ",")
    (WORK / "version.h").write_text(f'#define VERSION "{__version__}"\n#define NUMBERS {numbers},0\n')
    resources = WORK / "resources.o"
    run("x86_64-w64-mingw32-windres", f"-I{WORK}", f"-I{HERE}", HERE / "launcher.rc", resources)
    compiler = ("x86_64-w64-mingw32-gcc", "-Os", "-s", "-Wall", "-Werror", "-municode", "-D_WIN32_WINNT=0x0A00")
    for name, flags in (("levelgui.exe", ()), ("levelgui-window.exe", ("-mwindows", "-DWINDOW"))):
        run(*compiler, *flags, "-o", PROGRAM / name, HERE / "launcher.c", resources)


def _check_libraries() -> None:
    """Wine has stand-ins for libraries that a new Windows lacks, so it would not show that one was left out."""
    binaries = [path for path in PROGRAM.rglob("*") if path.suffix in (".exe", ".dll", ".pyd")]
    dump = subprocess.run(["x86_64-w64-mingw32-objdump", "-p", *binaries], capture_output=True, check=True).stdout
    needed = {name.decode().lower() for name in re.findall(rb"DLL Name: (\S+)", dump)}
    not_shipped = needed - {path.name.lower() for path in binaries}
    if missing := sorted(name for name in not_shipped if not _PART_OF_WINDOWS.fullmatch(name)):
        raise SystemExit(f"These libraries are needed, and are neither shipped nor part of Windows: {missing}")


def _pack() -> None:
    SETUP.parent.mkdir(exist_ok=True)
    files = [path for path in sorted(PROGRAM.rglob("*")) if path.is_file()]
    size_kb = sum(path.stat().st_size for path in files) // 1024
    defined = {"VERSION": __version__, "PROGRAM": PROGRAM, "SIZE_KB": size_kb, "ICON": _ICON, "OUTPUT": SETUP}
    words = [f"-D{name}={value}" for name, value in defined.items()]
    installer = subprocess.Popen(["makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *words, HERE / "installer.nsi"])
    with zipfile.ZipFile(PORTABLE, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in files:
            archive.write(path, path.relative_to(WORK))
    if installer.wait():
        raise SystemExit("makensis failed: see its message above.")


def _report_size(path: Path) -> None:
    megabytes = path.stat().st_size / 1e6
    print(f"{path.relative_to(ROOT)}: {megabytes:.0f} MB")
    if megabytes >= LARGEST_MB:
        raise SystemExit(f"That is over the limit of {LARGEST_MB} MB.")


def main() -> int:
    if not shutil.which("micromamba"):
        raise SystemExit("The Python for Windows is fetched with micromamba. Install that, then start again.")
    print("Building for Windows. It takes a few minutes.", flush=True)
    shutil.rmtree(PROGRAM, ignore_errors=True)
    assemble(PROGRAM / RUNTIME)
    (PROGRAM / "licences.txt").write_text(licence_text(PROGRAM / RUNTIME / "packages"), "utf-8-sig", newline="\r\n")
    _make_icon()
    _make_launchers()
    _check_libraries()
    _pack()
    _report_size(SETUP)
    _report_size(PORTABLE)
    return 0
