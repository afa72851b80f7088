"""licences.txt: what is shipped besides levelgui, and each part's own licence."""

import json
import re
from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

from windows.runtime import WINDOWS_PYTHON, pins

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_COMMON = Path("/usr/share/common-licenses")  # Debian's
_QT = (
    "Qt and PySide6 are used under the GNU Lesser General Public License 3. Their libraries are unchanged.\n"
    "You may replace them in levelgui-runtime\\packages.\n"
    "The Qt Company publishes their source code at download.qt.io.\n"
)
# The texts that these wheels do not carry. QtAwesome's is that of its Material Design icons.
_ADDED = {"pyside6_essentials": ["LGPL-3", "GPL-3"], "shiboken6": ["LGPL-3"], "qtawesome": ["Apache-2.0"]}


class Part(NamedTuple):
    name: str
    version: str
    files: list[Path]


def _python_parts() -> Iterator[Part]:
    for pin in pins("python.txt"):
        record = json.loads((WINDOWS_PYTHON / "conda-meta" / f"{pin.replace('=', '-')}.json").read_bytes())
        folder = Path(record["extracted_package_dir"]) / "info" / "licenses"
        yield Part(record["name"], record["version"], [file for file in sorted(folder.rglob("*")) if file.is_file()])


def _wheel_parts(packages: Path) -> Iterator[Part]:
    for wheel in distributions(path=[str(packages)]):
        if wheel.name != "levelgui":
            listed = (packages / file for file in wheel.files or () if _LICENCE_FILE.search(str(file)))
            added = [_COMMON / name for name in _ADDED.get(wheel.name.lower(), ())]
            yield Part(wheel.name, wheel.version, [*(file for file in listed if file.is_file()), *added])


def licence_text(packages: Path) -> str:
    wheels = sorted(_wheel_parts(packages), key=lambda part: part.name.lower())
    parts = [*_python_parts(), *wheels, Part("NSIS, the installer", "3", [Path("/usr/share/doc/nsis/copyright")])]
    texts = ["levelgui comes with these parts.\n", *(f"  {part.name} {part.version}" for part in parts), "", _QT]
    for part in parts:
        plain = [file for file in part.files if file.suffix.lower() != ".rtf"]
        if not plain:
            raise SystemExit(f"{part.name} has no licence text. Name one in packaging/windows/licences.py.")
        for file in plain:
            texts += ["=" * 100, f"{part.name} {part.version}: {file.name}", "", file.read_text("utf-8", "replace")]
    return "\n".join(texts)
