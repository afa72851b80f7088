"""A layout as a file, to keep and to pass on: see docs/tables.md."""

import codecs
from pathlib import Path

import msgspec
from msgspec.structs import replace

from levelgui.formats.disk import read_bytes
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.layouts import Layout

SUFFIX = ".layout"
_FORMAT = "levelgui layout"
_VERSION = 1


class _Envelope(msgspec.Struct):
    format: str
    version: int
    layout: msgspec.Raw


def encode(layout: Layout) -> bytes:
    envelope = {"format": _FORMAT, "version": _VERSION, "layout": layout}
    return msgspec.json.format(msgspec.json.encode(envelope), indent=1) + b"\n"


def recognises(data: bytes) -> bool:
    return _FORMAT.encode() in data[:100]


def decode(data: bytes, file: str) -> Layout:
    if not recognises(data):
        raise InputError(_("This is not a levelgui layout."), file)
    try:
        envelope = msgspec.json.decode(data.removeprefix(codecs.BOM_UTF8), type=_Envelope)
        if envelope.version > _VERSION:
            raise InputError(_("A newer levelgui saved this layout. Update levelgui to use it."), file)
        return msgspec.json.decode(envelope.layout, type=Layout)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(_("The layout is damaged: {detail}").format(detail=error), file) from None


def load(path: Path) -> Layout:
    """One without a name takes that of its file."""
    layout = decode(read_bytes(path), path.name)
    return replace(layout, name=layout.name or path.stem)
