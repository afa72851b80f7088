"""The folder that holds Python, the wheels and levelgui itself, without what the program never loads."""

import re
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK = ROOT / "build" / "windows"
WINDOWS_PYTHON = WORK / "python-windows"
LINUX_PYTHON = WORK / "python-linux"  # of the same version, to fetch wheels and to compile modules

_PYTHON_FILES = ("python.exe", "python3.dll", "python311.dll", "zlib.dll", "vcruntime140*.dll", "msvcp140*.dll")
_PYTHON_LIBRARIES = ("ffi-8.dll", "libbz2.dll", "libexpat.dll", "liblzma.dll")
_UNUSED_OF_PYTHON = (
    *("site-packages", "test", "idlelib", "tkinter", "turtledemo", "ensurepip", "lib2to3", "sqlite3", "__pycache__"),
    *("_test*.pyd", "_ctypes_test.pyd", "_tkinter.pyd", "_sqlite3.pyd", "_msi.pyd", "xxlimited*.pyd"),
    *("_ssl.pyd", "_hashlib.pyd"),  # nothing goes over a network, and SHA-256 is built in
)
_UNUSED_OF_WHEELS = (
    *("bin", "share", "pyqtgraph/examples", "PIL/_avif*", "**/tests"),
    *("**/*.lib", "**/*.a", "**/*.c", "**/*.cpp", "**/*.h", "**/*.pxd", "**/*.pxi", "**/*.pyx", "**/*.pyi"),
)
# Of these folders only what matches is kept.
_QT_MODULES = "Core|Gui|Widgets|PrintSupport|Svg|SvgWidgets|OpenGL|OpenGLWidgets|Test"  # pyqtgraph loads the last four
_KEPT = {
    "PySide6": rf"(Qt6?({_QT_MODULES})|pyside6\.abi3)\.(dll|pyd)|.*\.py|support|plugins|translations",
    "PySide6/plugins": "platforms|imageformats|iconengines|styles",
    "PySide6/plugins/platforms": r"q(windows|offscreen)\.dll",
    "PySide6/plugins/imageformats": r"q(gif|ico|jpeg|svg|tiff)\.dll",
    "PySide6/translations": r"qtbase_(uk|ru)\.qm",
    "babel/locale-data": r"(root|en|en_US|uk|ru)\.dat|LICENSE.*",
    "font_roboto/files": r"Roboto-(Regular|Bold)\.ttf|LICENSE.*",
    "qtawesome/fonts": "materialdesignicons6-.*",
}


def run(*words: str | Path, cwd: Path | None = None) -> None:
    subprocess.run(words, cwd=cwd, check=True)


def pins(file: str) -> list[str]:
    return [line for line in (HERE / file).read_text().splitlines() if line and not line.startswith("#")]


def fetch_pythons() -> None:
    """Once for each set of pins."""
    wanted = pins("python.txt")
    version = wanted[0].rpartition("=")[0].rpartition(".")[0]
    for folder, words in ((WINDOWS_PYTHON, ["--platform", "win-64", *wanted]), (LINUX_PYTHON, [version, "pip"])):
        stamp = folder / "fetched"
        if not stamp.exists() or stamp.read_text() != str(words):
            shutil.rmtree(folder, ignore_errors=True)
            run("micromamba", "create", "-y", "-q", "-p", folder, "--override-channels", "-c", "conda-forge", *words)
            stamp.write_text(str(words))


def install_wheels(target: Path, *wanted: str | Path) -> None:
    pip = (LINUX_PYTHON / "bin" / "python", "-m", "pip", "install", "--quiet", "--root-user-action=ignore")
    run(*pip, "--target", target, "--platform", "win_amd64", "--no-compile", *wanted)


def _remove(paths: Iterable[Path]) -> None:
    for path in list(paths):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _copy_python(runtime: Path) -> None:
    for folder in ("Lib", "DLLs"):
        shutil.copytree(WINDOWS_PYTHON / folder, runtime / folder, ignore=shutil.ignore_patterns(*_UNUSED_OF_PYTHON))
    for pattern in _PYTHON_FILES:
        for file in WINDOWS_PYTHON.glob(pattern):
            shutil.copy(file, runtime)
    for name in _PYTHON_LIBRARIES:
        shutil.copy(WINDOWS_PYTHON / "Library" / "bin" / name, runtime / "DLLs")
    # With this file Python ignores PYTHONHOME, PYTHONPATH and the registry, which other programs set for theirs.
    (runtime / "python311._pth").write_text("Lib\nDLLs\npackages\n")


def _prune(packages: Path) -> None:
    for pattern in _UNUSED_OF_WHEELS:
        _remove(packages.glob(pattern))
    for folder, kept in _KEPT.items():
        _remove(path for path in (packages / folder).iterdir() if not re.fullmatch(kept, path.name))
    _remove(packages.glob("*.dist-info/direct_url.json"))  # it names the folder that this was built in


def _compile(runtime: Path) -> None:
    """Or every start would take a minute. Only levelgui keeps its source, for the reports of its errors."""
    own = runtime / "packages" / "levelgui"
    compiler = (LINUX_PYTHON / "bin" / "python", "-m", "compileall", "-q", "-j0", "-s", runtime)
    run(*compiler, "--invalidation-mode", "unchecked-hash", own)  # unpacking changes the files' times
    run(*compiler, "-b", "-x", re.escape(str(own)), runtime)
    _remove(path for path in runtime.rglob("*.py") if not path.is_relative_to(own))


def assemble(runtime: Path) -> None:
    fetch_pythons()
    _copy_python(runtime)
    packages = runtime / "packages"
    install_wheels(packages, "--no-deps", *pins("wheels.txt"), ROOT)
    _prune(packages)
    _compile(runtime)
