"""Printing results."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

import msgspec

from levelgui.formats.disk import read_bytes, write_atomically, write_keeping
from levelgui.formats.own_output import is_own_output, may_be_replaced
from levelgui.formats.reading import expand
from levelgui.i18n import _
from levelgui.model import InputError

_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
_PIECE_BYTES = 1 << 16


def _pieces(data: bytes) -> Iterator[bytes]:
    """Cut at commas, so never inside a character. One dash must not cost copies of a hundred megabytes."""
    start = 0
    while start < len(data):
        end = data.find(b",", start + _PIECE_BYTES) + 1 or len(data)
        yield data[start:end]
        start = end


def print_json(result: dict[str, object]) -> None:
    """NaN and infinities become null. Other scripts are escaped, so that no console can garble them."""

    def escaped(match: re.Match[bytes]) -> bytes:
        units = match[0].decode().encode("utf-16-be").hex()
        return "".join(f"\\u{units[i : i + 4]}" for i in range(0, len(units), 4)).encode()

    sys.stdout.flush()
    for piece in _pieces(msgspec.json.encode(result)):
        sys.stdout.buffer.write(piece if piece.isascii() else _NOT_ASCII.sub(escaped, piece))
    print()


def output_path(options: Namespace) -> Path:
    """The file to write, which must not be one of the user's logs or tables."""
    path: Path = options.output
    found = (file for file in expand(options.files) if file in options.files or not _is_result(file, path))
    inputs = [source for source in (*found, *options.control) if source.suffix.lower() != ".lvl"]
    check_is_no_input(path, inputs)
    return path


def check_is_no_input(path: Path, inputs: Iterable[Path]) -> None:
    if os.path.exists(path) and any(os.path.exists(source) and path.samefile(source) for source in inputs):
        raise InputError(_("The output would overwrite an input file."), str(path))


def _is_result(file: Path, output: Path) -> bool:
    return file.name == output.name and file.is_file() and is_own_output(read_bytes(file))


def write_output(path: Path, data: bytes) -> list[str]:
    """An earlier report or export is replaced. Anything else is kept, and what is to be said of that is returned."""
    if path.is_file() and may_be_replaced(read_bytes(path)):
        write_atomically(path, data)
    elif backup := write_keeping(path, data):
        return [_("{file} was there already. It is kept as {backup}.").format(file=path.name, backup=backup.name)]
    return []


def print_written(options: Namespace, notices: list[str]) -> None:
    if options.json:
        print_json({"output": str(options.output).encode(errors="replace").decode(), "notices": notices})
    else:
        print(*notices, _("Written: {file}").format(file=options.output), sep="\n")
