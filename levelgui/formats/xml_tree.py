"""A small XML tree that knows its rows. It never opens anything: entities are refused and DTDs not loaded."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from levelgui.i18n import _
from levelgui.model import InputError

DEEPEST = 32
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


@dataclass(slots=True)
class Element:
    name: str  # without its prefix
    attributes: dict[str, str]
    row: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    def named(self, name: str) -> Iterator["Element"]:
        return (child for child in self.children if child.name == name)


def declared_encoding(data: bytes) -> str | None:
    found = _DECLARED.match(data)
    name = found[1].decode().lower().replace("cp-", "cp") if found else ""
    # Bytes that match as ASCII are not UTF-16 whatever they say, and UTF-8 is often claimed wrongly.
    return name if name and not name.startswith("utf") else None


def parse(text: str, file: str) -> Element:
    parser = expat.ParserCreate()
    open_elements = [Element("", {}, 0)]
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def row() -> int:
        return parser.CurrentLineNumber + skipped

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > DEEPEST:
            raise InputError(
                _("The XML is nested more than {depth} deep, the limit.").format(depth=DEEPEST), file, row()
            )
        element = Element(name.rpartition(":")[2], attributes, row())
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse(*_details: object) -> None:
        raise InputError(_("XML entities are not accepted."), file, row())

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _name: open_elements.pop()
    parser.CharacterDataHandler = lambda piece: open_elements[-1].pieces.append(piece) if piece.strip() else None
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = _("The XML is damaged: {detail}.").format(detail=expat.ErrorString(error.code))
        raise InputError(cause, file, error.lineno + skipped) from None
    return open_elements[0].children[0]
