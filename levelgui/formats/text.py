"""Bytes to text, in the one place where encodings are decided."""

import codecs
import re
import unicodedata
from dataclasses import dataclass

from levelgui.i18n import _
from levelgui.model import InputError

# Those that the user can choose from.
ENCODINGS = ("utf-8", "utf-16", "cp1251", "cp866", "koi8-u", "cp1250", "cp1252", "cp1257", "cp1254", "gb18030")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_CYRILLIC_PAGES = ("cp1251", "cp866", "koi8-u")
_LATIN_PAGES = ("cp1252", "cp1250")
_COMMON_CYRILLIC = "оеаинтрсвлкмдпуіячщ"
_SYMBOLS = "№°±µ–—’“”«»\u00a0"


@dataclass(frozen=True)
class Text:
    rows: list[str]
    encoding: str
    guessed: bool  # a legacy code page, which no file declares


def decode(data: bytes, file: str, encoding: str | None = None) -> Text:
    chosen = encoding or _unicode_encoding(data)
    guessed = chosen is None
    chosen = chosen or _legacy_encoding(data, file)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(_("“{name}” is not a known text encoding.").format(name=chosen), file) from None
    except UnicodeError:
        cause = _("The file is cut short, damaged or not {encoding} text.").format(encoding=chosen)
        raise InputError(cause, file) from None
    text = text.rstrip("\x1a\x00").replace("\ufeff", "")  # DOS end mark, padding, marks of joined files
    if not text or text.isspace():
        raise InputError(_("The file is empty."), file)
    sample = text[:20_000]
    if len(_CONTROL.findall(sample)) > len(sample) / 50:
        raise InputError(_("This is a binary file, not a level log or a table."), file)
    while "\r\n" in text:  # a file that was converted twice has \r\r\n
        text = text.replace("\r\n", "\n")
    return Text(text.replace("\r", "\n").split("\n"), chosen, guessed)


def _unicode_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 6 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.isascii() or data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _legacy_encoding(data: bytes, file: str) -> str:
    """Survey files are digits with a few short words, too little for general-purpose detectors."""
    mostly = data.decode(errors="replace")
    broken = mostly.count("\ufffd")
    if len(re.findall("[\u0080-\u04ff]", mostly)) > max(2, 2 * broken):
        row = mostly.count("\n", 0, mostly.index("\ufffd")) + 1
        raise InputError(_("This row is in another encoding than the rest of the file, which is UTF-8."), file, row)
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data)[:2000]
    scores = {}
    for page in (*_CYRILLIC_PAGES, *_LATIN_PAGES):
        try:
            data.decode(page)
        except UnicodeDecodeError:
            continue
        scores[page] = sum(_likeness(word.decode(page)) for word in words)
    if max(scores.values()) <= 0 and "\ufffd" not in data.decode("gb2312", errors="replace"):
        return "gb18030"
    return max(scores, key=lambda page: scores[page])


def _likeness(word: str) -> float:
    """How much a decoded word looks like writing."""
    special = [c for c in word if not c.isascii() and c not in _SYMBOLS]
    if not all(c.isalpha() for c in special):
        return -2.0 * len(special)
    if not special:
        return 1.0
    letters = [c for c in word if c.isalpha()]
    odd_case = any(c.isupper() for c in word[1:]) and word[0].islower()
    if unicodedata.name(special[0], "").startswith("CYRILLIC"):
        if len(special) < len(letters):
            return -len(special)
        return sum(1.0 if c.lower() in _COMMON_CYRILLIC else 0.4 for c in special) - 2 * odd_case
    return (len(special) if 2 * len(special) <= len(letters) else 0.0) - odd_case
