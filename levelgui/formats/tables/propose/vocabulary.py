"""The words of tables, from resources/table_words.json, matched without regard to case, accents and stops."""

import json
import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from typing import NamedTuple

from levelgui.paths import resource

_FOLDED = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "ı": "i", "∆": "δ", "∑": "σ", "№": " № "})
_WORD = re.compile(r"[\u4e00-\u9fff]|[^\W\d_\u4e00-\u9fff]+|[0-9]+|№")
# A stem of four letters or more, and an ending as it is after folding, which has turned й into и and ї into і.
_INFLECTED = re.compile(r"([а-яіє]{4,}?)(?:ь?[ое](?:го|му|і)|[иыіео][ихм]|[аяую][яю]|[оеиы]е|[оеі]в|[аеєиіоуыюяь])?")
CHINESE = "\u4e00"  # the first of its signs, each of which is a word
_MOST_WORDS_IN_A_PHRASE = 5
_LONGEST_TEXT = 200  # characters that are looked at
_SIGNS = {"+": "plus", "-": "minus", "−": "minus", "–": "minus"}
_TICK_SIGNS = ("✓", "✔", "☑", "✗", "✘", "×", "*", "+", "•", "√")


class Phrase(NamedTuple):
    topic: str  # empty for a word that is not known
    meaning: str
    text: str  # folded, and without blanks


def words_of(text: str) -> list[str]:
    folded = text.casefold()
    if not folded.isascii():
        parts = unicodedata.normalize("NFD", folded.translate(_FOLDED))
        folded = "".join(sign for sign in parts if not unicodedata.combining(sign))
    return _WORD.findall(folded)


@cache
def _lists() -> dict[str, dict[str, str]]:
    return dict(json.loads(resource("table_words.json").read_text("utf-8")))


@cache
def _meanings(topic: str) -> dict[str, str]:
    """By the phrase, written without blanks."""
    return {"".join(words_of(word)): key for key, words in _lists()[topic].items() for word in words.split("|")}


def _stem(word: str) -> str:
    return found[1] if (found := _INFLECTED.fullmatch(word)) else ""


@cache
def _meanings_of_stems() -> dict[str, str]:
    """Ukrainian and Russian headings put their words in any case. A stem with two meanings has none."""
    meanings = defaultdict[str, set[str]](set)
    for word, meaning in _meanings("columns").items():
        meanings[_stem(word)].add(meaning)
    return {stem: own.pop() for stem, own in meanings.items() if stem and len(own) == 1}


def meaning_of(text: str, topic: str) -> str:
    """What the whole text means; empty if it is no phrase of this topic."""
    folded = "".join(words_of(text[:_LONGEST_TEXT]))
    return _meanings(topic).get(folded, "") if folded else ""


@lru_cache(maxsize=4096)
def phrases(text: str, *topics: str) -> tuple[Phrase, ...]:
    """The text as phrases of these topics. A longer phrase goes before a shorter, and then the first topic."""
    words, found, start = words_of(text[:_LONGEST_TEXT]), [], 0
    while start < len(words):
        phrase, size = Phrase("", "", words[start]), 1
        for length in range(1, min(_MOST_WORDS_IN_A_PHRASE, len(words) - start) + 1):
            joined = "".join(words[start : start + length])
            # B.S. is BS, but "K, m" holds no kilometres.
            is_spelled_out = length > 1 and len(words[start]) == 1 and words[start] < CHINESE
            possible = (topic for topic in topics if not (is_spelled_out and topic == "units"))
            if topic := next((topic for topic in possible if joined in _meanings(topic)), None):
                phrase, size = Phrase(topic, _meanings(topic)[joined], joined), length
        if not phrase.topic and "columns" in topics and (meaning := _meanings_of_stems().get(_stem(phrase.text))):
            phrase = Phrase("columns", meaning, phrase.text)
        found.append(phrase)
        start += size
    return tuple(found)


def meanings_in(text: str, topic: str) -> set[str]:
    return {phrase.meaning for phrase in phrases(text, topic) if phrase.topic}


@cache
def dittos() -> frozenset[str]:
    return frozenset(_lists()["rows"]["ditto"].split("|"))


def tick_of(text: str) -> str:
    """Whether the text says "yes" or "no". Empty if it says neither."""
    if text in _TICK_SIGNS:
        return "yes"
    return meaning_of(text, "ticks") if text.rstrip(".").isalnum() else ""


def kind_of_sight(text: str) -> str:
    """The sight that BS, FS2 or B1 stands for. Empty for any other text."""
    return meaning_of(text.rstrip("0123456789 "), "kinds")


def sign_of(text: str) -> str:
    """Whether the text says "plus" or "minus", as + and Fall do. Empty if it says neither."""
    return _SIGNS.get(text) or meaning_of(text, "signs")


def vertical_unit_of(text: str) -> str:
    """The unit that the whole text is, if heights are given in it. Empty for any other text."""
    return unit if (unit := meaning_of(text, "units")) not in ("km", "mi") else ""
