"""The words of tables, from resources/table_words.json, matched without regard to case, accents and stops."""

import json
import re
import unicodedata
from functools import cache

from levelgui.paths import resource

_FOLDED = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "ı": "i", "∆": "δ", "∑": "σ", "№": " № "})
_WORD = re.compile(r"[\u4e00-\u9fff]|[^\W\d_\u4e00-\u9fff]+|[0-9]+|№")
_LONGEST = 5


def words_of(text: str) -> list[str]:
    parts = unicodedata.normalize("NFD", text.casefold().translate(_FOLDED))
    return _WORD.findall("".join(sign for sign in parts if not unicodedata.combining(sign)))


@cache
def _lists() -> dict[str, dict[str, str]]:
    return dict(json.loads(resource("table_words.json").read_text("utf-8")))


@cache
def meanings(topic: str) -> dict[str, str]:
    """By the word, written without blanks."""
    return {"".join(words_of(word)): key for key, words in _lists()[topic].items() for word in words.split("|")}


def meaning_of(text: str, topic: str) -> str | None:
    return meanings(topic).get("".join(words_of(text))) if re.search(r"\w|∑", text) else None


@cache
def dittos() -> frozenset[str]:
    return frozenset(_lists()["rows"]["ditto"].split("|"))


def phrases(words: list[str], *topics: str) -> list[tuple[str, str, str]]:
    """Topic, meaning and text of each phrase, the longest first. An unknown word has no topic."""
    found, at = [], 0
    while at < len(words):
        texts = ((size, "".join(words[at : at + size])) for size in range(min(_LONGEST, len(words) - at), 0, -1))
        known = ((size, topic, text) for size, text in texts for topic in topics if text in meanings(topic))
        size, topic, text = next(known, (1, "", words[at]))
        found.append((topic, meanings(topic)[text] if topic else "", text))
        at += size
    return found
