"""Printing results."""

import re
from argparse import Namespace
from pathlib import Path

import msgspec

from levelgui.i18n import _
from levelgui.model import InputError

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def print_json(result: dict[str, object]) -> None:
    """NaN and infinities become null. Other scripts are escaped, so that no console can garble them."""

    def escaped(match: re.Match[str]) -> str:
        units = match[0].encode("utf-16-be").hex()
        return "".join(f"\\u{units[i : i + 4]}" for i in range(0, len(units), 4))

    text = msgspec.json.encode(result).decode()
    print(text if text.isascii() else _NOT_ASCII.sub(escaped, text))


def output_path(options: Namespace) -> Path:
    """The file to write, which must not be one of the user's logs or tables."""
    path: Path = options.output
    inputs = [source for source in (*options.files, *options.control) if source.suffix.lower() != ".lvl"]
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(_("The output would overwrite an input file."), str(path))
    return path


def print_written(options: Namespace, notices: list[str]) -> None:
    if options.json:
        print_json({"output": str(options.output), "notices": notices})
    else:
        print(*notices, _("Written: {file}").format(file=options.output), sep="\n")
