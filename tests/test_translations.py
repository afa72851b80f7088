import ast
import re
import runpy
from pathlib import Path

import pytest

from levelgui.i18n import _, ngettext, speaking
from levelgui.report.document import Unit

ROOT = Path(__file__).parent.parent
TOOL = runpy.run_path(str(ROOT / "packaging" / "messages.py"))
MESSAGES = TOOL["source_messages"]()


def fields(text):
    return set(re.findall(r"\{[^}]*\}", text))


@pytest.mark.parametrize("language", ["uk", "ru"])
def test_every_message_is_translated_with_the_same_fields(language):
    catalog, wrong = TOOL["catalog_of"](language), []
    for message, context in MESSAGES:
        entry, english = catalog.get(message, context), message if isinstance(message, str) else message[1]
        texts = [] if entry is None or entry.fuzzy else [entry.string] if isinstance(message, str) else entry.string
        if len(texts) != (1 if isinstance(message, str) else 3) or not all(
            t and fields(t) == fields(english) for t in texts
        ):
            wrong.append(english)
    assert not wrong, "run packaging/messages.py and translate these"
    assert len(catalog) == len(MESSAGES)


@pytest.mark.parametrize("language", ["uk", "ru"])
def test_headings_in_metres_can_still_be_turned_to_feet(language):
    with speaking(language):
        headings = [
            _(message) for message, _context in MESSAGES if isinstance(message, str) and message.endswith(", m")
        ]
        assert [text for text in headings if Unit("ft").title(text) == text] == []


def test_plural_forms():
    with speaking("uk"):
        assert [ngettext("{n} run", "{n} runs", n) for n in (21, 3, 11)] == ["21 хід", "3 ходи", "11 ходів"]


def test_no_sentence_reaches_the_user_unmarked():
    """A capitalised literal with a blank in it is a sentence, unless it is marked or a docstring."""
    found = []
    for path in (ROOT / "levelgui").rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        marked = [n.value for n in ast.walk(tree) if isinstance(n, ast.Expr)]
        marked += [
            a
            for n in ast.walk(tree)
            if isinstance(n, ast.Call) and getattr(n.func, "id", "") in ("_", "N_", "ngettext")
            for a in n.args
        ]
        literals = (
            n for n in ast.walk(tree) if isinstance(n, ast.Constant) and isinstance(n.value, str) and n not in marked
        )
        found += [n.value for n in literals if re.match(r"[A-Z][a-z]+ [a-z]", n.value)]
    assert found == []
