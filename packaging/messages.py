"""Brings resources/translations/*.po in line with the source. New messages come in blank, to be filled in."""

import re
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from levelgui.model.presets import presets

ROOT = Path(__file__).resolve().parent.parent
HEADER = "# levelgui's messages, model-translated. Corrections from native speakers are welcome."


def source_messages() -> list[tuple[str | tuple[str, ...], str | None]]:
    """Each with its context."""
    found = [(message, context) for _file, _row, message, _notes, context in extract_from_dir(ROOT / "levelgui")]
    names = [
        name
        for preset in presets()
        for name in (preset.name, preset.standard)
        if re.search("[a-z]{4}|GKINP|GOST", name)
    ]
    return list(
        dict.fromkeys([*found, *((preset.source, None) for preset in presets()), *((n, "class") for n in names)])
    )


def catalog_of(language: str) -> Catalog:
    with (ROOT / "resources" / "translations" / f"{language}.po").open("rb") as file:
        return read_po(file)


def update(language: str) -> None:
    old = catalog_of(language)
    new = Catalog(language, header_comment=HEADER, fuzzy=False)
    for message, context in source_messages():
        known = old.get(message, context)
        new.add(message, known.string if known else None, context=context).flags.clear()
    with (ROOT / "resources" / "translations" / f"{language}.po").open("wb") as file:
        rules = f"Language: {language}\\nContent-Type: text/plain; charset=utf-8\\nPlural-Forms: {new.plural_forms}\\n"
        file.write(f'{HEADER}\nmsgid ""\nmsgstr "{rules}"\n\n'.encode())
        write_po(file, new, width=120, no_location=True, omit_header=True)


if __name__ == "__main__":
    for code in ("uk", "ru"):
        update(code)
