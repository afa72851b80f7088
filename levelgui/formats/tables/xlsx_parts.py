"""What the libraries do not tell of an XLSX sheet: hidden rows, errors, and formulas without a result."""

import html
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from levelgui.formats.tables.sheet import FormulaCell

_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="([0-9]+)"')
_CELL = re.compile(rb'<(?:\w+:)?c\b(?=[^>]*?\br="([A-Z]+)([0-9]+)")([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)")
_REFERENCE = re.compile(rb'\br="([A-Z]+)([0-9]+)"')

Cells = dict[tuple[int, int], str]  # by row number and column index


@dataclass
class SheetFacts:
    source: bytes = b""
    hidden_rows: frozenset[int] = frozenset()
    cells: Cells = field(default_factory=dict)  # that take the place of what a library reads

    def area(self) -> int:
        """The count of cells from A1 to the farthest corner."""
        references = _REFERENCE.findall(self.source)
        width = max(map(_index, {letters for letters, _row in references}), default=0) + 1
        return width * max((int(row) for _letters, row in references), default=0)


def _index(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _sheet_sources(archive: zipfile.ZipFile) -> dict[str, bytes]:
    """By the name of the sheet. Writers differ in their namespaces and in the case of their paths."""
    paths = {name.lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(paths["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    sources = {}
    for sheet in ElementTree.fromstring(archive.read(paths["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.attrib.items() if key.endswith("}id")), "")
        if path := paths.get(target.lstrip("/")) or paths.get(f"xl/{target}"):
            sources[sheet.get("name", "")] = archive.read(path)
    return sources


def sheet_facts(archive: zipfile.ZipFile) -> dict[str, SheetFacts]:
    """By the name of the sheet."""
    facts, zeros, calculated = {}, list[tuple[Cells, tuple[int, int], FormulaCell]](), False
    for name, source in _sheet_sources(archive).items():
        hidden = _HIDDEN_ROW.findall(source) if b"hidden=" in source else []
        facts[name] = SheetFacts(source, frozenset(map(int, hidden)))
        if not (_FORMULA.search(source) or b't="e"' in source):
            continue
        for letters, row, attributes, inside in _CELL.findall(source):
            where, formula, value = (int(row), _index(letters)), _FORMULA.search(inside), _VALUE.search(inside)
            result = value[1].decode(errors="replace") if value else ""
            if b't="e"' in attributes:
                facts[name].cells[where] = result
            elif formula:
                text = FormulaCell("=" + html.unescape(formula[1].decode(errors="replace")))
                if result == "0":
                    zeros.append((facts[name].cells, where, text))
                elif result:
                    calculated = True
                elif b't="str"' not in attributes:  # whose result is an empty text
                    facts[name].cells[where] = text
    # Some writers store 0 for every formula, and ask the spreadsheet to calculate on opening.
    workbook = next(name for name in archive.namelist() if name.lower() == "xl/workbook.xml")
    if not calculated and re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(workbook)):
        for cells, where, text in zeros:
            cells[where] = text
    return facts
