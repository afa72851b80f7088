"""Recognising the program's own reports and exports, which lie among the logs in a job's folder."""

import csv
import hashlib
import io
import re
import zipfile
from collections.abc import Iterable
from functools import cache

from levelgui.i18n import LANGUAGES, N_, _, speaking

_SIGNS = re.compile(
    rb"\A%PDF.*/Creator \(levelgui\)"
    rb"|\A<!doctype html>.*levelgui"
    rb'|\A<\?xml.{0,9999}?sigma-act="aposteriori" tol-abs="1000000000"'
    rb"|\A +0\r?\nSECTION.*\nSUSPECTS\r?\n"
    rb'|\A\{"type":"FeatureCollection".*"sd_mm":'
    rb'|\A\{\s*"format": "levelgui layout"'
    rb'|\A\{.*"sigma0_ratio":',
    re.DOTALL | re.IGNORECASE,
)
_WORD_TEXT = "word/document.xml"
_DAMAGED_ZIP = (zipfile.BadZipFile, OSError, RuntimeError, EOFError, NotImplementedError)
# Results: no table that is kept in the field has these columns.
_HEADINGS = (
    N_("Expected SD, mm"),
    N_("MDB, mm"),
    N_("W/limit"),
    N_("Imbalance, m"),
    N_("Lines and independent polygons"),
)


@cache
def _headings() -> set[str]:
    found = set()
    for language in LANGUAGES:
        with speaking(language):
            found |= {_(heading).replace("\n", " ").removesuffix(f", {_('m')}") for heading in _HEADINGS}
    return found


def has_headings_of_results(headings: Iterable[str]) -> bool:
    return not _headings().isdisjoint(name for text in headings for name in (text, text.rpartition(", ")[0]))


def is_own_output(data: bytes) -> bool:
    if data.startswith(b"PK"):
        return _own_office_file(data)
    if data.startswith(b"\xef\xbb\xbf"):
        first = data[3:4000].decode(errors="replace").partition("\r")[0].partition("\n")[0]
        cells = next(csv.reader([first], delimiter=";" if ";" in first else ","), [])
        return has_headings_of_results(cells)
    return bool(_SIGNS.match(data))


def may_be_replaced(data: bytes) -> bool:
    """An earlier report or export may, but not a Word file that has been edited since.

    Its writer leaves the digest of its text among its properties.
    """
    if not is_own_output(data):
        return False
    if not data.startswith(b"PK"):
        return True
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if _WORD_TEXT not in archive.namelist():
                return True
            return hashlib.sha256(archive.read(_WORD_TEXT)).hexdigest().encode() in archive.read("docProps/core.xml")
    except (*_DAMAGED_ZIP, KeyError):
        return False


def _own_office_file(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [name for name in archive.namelist() if re.search(r"sharedStrings|sheet1\.xml|core\.xml", name)]
            text = b"".join(archive.open(name).read(1 << 20) for name in parts).decode(errors="replace")
    except _DAMAGED_ZIP:
        return False
    return ">levelgui<" in text or ", levelgui " in text or any(f"<t>{heading}" in text for heading in _headings())
