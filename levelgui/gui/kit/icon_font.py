"""Icons from the Material Design font that QtAwesome ships. Importing that package would double the start-up time."""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPixmap


@cache
def _font() -> tuple[str, dict[str, str]]:
    package = find_spec("qtawesome")
    assert package and package.submodule_search_locations
    folder = Path(package.submodule_search_locations[0]) / "fonts"
    face, names = (next(folder.glob(f"materialdesignicons6-webfont*.{kind}")) for kind in ("ttf", "json"))
    family = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(face)))[0]
    return family, json.loads(names.read_bytes())


@cache
def glyph_icon(name: str, colour: str) -> QIcon:
    family, codes = _font()
    made, font = QIcon(), QFont(family)
    for size in (20, 40, 64):
        picture = QPixmap(size, size)
        picture.fill(Qt.GlobalColor.transparent)
        font.setPixelSize(size)
        with QPainter(picture) as painter:
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))
        made.addPixmap(picture)
    return made
