"""The project file (.lvl): see docs/project-file.md."""

import codecs
import re
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from levelgui.formats.disk import write_atomically
from levelgui.i18n import _
from levelgui.model import InputError, Position, Project, SitePlan
from levelgui.model.edits.stations import checked_station
from levelgui.model.values import checked_mark
from levelgui.progress import watched

FORMAT = "levelgui project"
VERSION = 3
SUFFIX = ".lvl"
_SIGNATURE = re.compile(rb'"format"\s*:\s*"levelgui project"')
_PLAN_AT_THE_ORIGIN = {"left": 0.0, "top": 0.0, "width": 600.0}
# Written one element to a row, so that the file can be read and compared.
_SPREAD = {"project", "settings", "classes", "marks", "layout", "cycles", "sources", "notices", "unused"}
_SPREAD |= {
    "lines",
    "runs",
    "deleted",
    "decisions",
    "stations",
    "run_correlations",
    "monitoring",
    "report",
    "traverse",
    "footings",
    "rows",
    "planning",
    "mark_correlations",
    "table",
}


class _Envelope(msgspec.Struct):
    format: str
    version: int
    project: msgspec.Raw = msgspec.Raw(b"null")


def recognises(data: bytes) -> bool:
    head = data[:200].removeprefix(codecs.BOM_UTF8).lstrip()
    return head.startswith(b"{") and bool(_SIGNATURE.search(data))


def encode(project: Project) -> bytes:
    """The file's bytes. They are read back first, so that no save replaces a file with one that would not open."""
    out: list[bytes] = []
    _write({"format": FORMAT, "version": VERSION, "project": msgspec.to_builtins(project)}, "project", 0, out)
    data = b"".join([*out, b"\n"])
    try:
        _check(_project_in(msgspec.json.decode(data, type=_Envelope)))
    except (msgspec.DecodeError, InputError) as error:
        cause = _("The project was not saved, because it would not open again: {detail}. Undo the last change.")
        raise InputError(cause.format(detail=str(error).rstrip("."))) from None
    return data


def _write(value: Any, key: str, depth: int, out: list[bytes]) -> None:
    is_dict = isinstance(value, dict)
    # The elements of a list are records; only cycles and the holders of stations or notices are spread.
    spread = key in _SPREAD or (key == "[]" and is_dict and not _SPREAD.isdisjoint(value))
    if not spread or not value or not isinstance(value, dict | list | tuple):
        out.append(msgspec.json.encode(value))
        return
    indent = b"\n" + b" " * (depth + 1)
    out.append(b"{" if is_dict else b"[")

    items = watched(list(value.items())) if isinstance(value, dict) else (("[]", item) for item in watched(value))
    for position, (name, item) in enumerate(items):
        out.append(b"," + indent if position else indent)
        if is_dict:
            out.append(msgspec.json.encode(name) + b": ")
        _write(item, "" if key in ("marks", "layout") else name, depth + 1, out)
    out.append(indent[:-1] + (b"}" if is_dict else b"]"))


def decode(data: bytes, file: str) -> Project:
    data = data.removeprefix(codecs.BOM_UTF8)
    project = _parse(data, file)
    try:
        _check(project)
    except InputError as error:
        raise _damaged(error.cause, file) from None
    return project


def _parse(data: bytes, file: str) -> Project:
    try:
        envelope = msgspec.json.decode(data, type=_Envelope)
        if envelope.format != FORMAT or envelope.version < 1:
            raise InputError(_("This is not a levelgui project."), file)
        if envelope.version > VERSION:
            cause = _("A newer levelgui saved this project (format {version}). Update levelgui to open it.")
            raise InputError(cause.format(version=envelope.version), file)
        project = _project_in(envelope)
        # Version 3 only adds fields. An older project has no decisions, and no record of changed benchmarks.
        return _from_version_1(project) if envelope.version == 1 else project
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        offset = re.search(r"\(byte ([0-9]+)\)", str(error))
        raise _damaged(error, file, data.count(b"\n", 0, int(offset[1])) + 1 if offset else None) from None


def _project_in(envelope: _Envelope) -> Project:
    try:
        return msgspec.json.decode(envelope.project, type=Project)
    except msgspec.ValidationError:
        tree = msgspec.json.decode(envelope.project)
        if not isinstance(tree, dict):
            raise
        return msgspec.json.decode(msgspec.json.encode(_with_sound_sketch(tree)), type=Project)


def _with_sound_sketch(tree: dict[str, Any]) -> dict[str, Any]:
    """A place on the sketch is no measurement, so a bad one is given up and never costs the readings."""
    layout, plan = tree.get("layout", {}), tree.get("site_plan")
    if not _fits(layout, dict[str, Position]):
        # The automatic places were worked out together with the bad one. Those that the user set are kept.
        entries = layout.items() if isinstance(layout, dict) else ()
        sound = {name: place for name, place in entries if _fits(place, Position)}
        tree["layout"] = {name: place for name, place in sound.items() if Position(*place).pinned}
    if isinstance(plan, dict) and not _fits(plan, SitePlan):
        tree["site_plan"] = plan | _PLAN_AT_THE_ORIGIN
    return tree


def _fits(value: object, schema: Any) -> bool:
    try:
        msgspec.convert(value, schema)
    except msgspec.ValidationError:
        return False
    return True


def _from_version_1(project: Project) -> Project:
    """Version 2 only adds fields. Heights that were not held were never judged, and many are approximate."""
    marks = {
        name: replace(mark, rough=mark.role == "new" and mark.height_m is not None)
        for name, mark in project.marks.items()
    }
    return replace(project, marks=marks)


def _damaged(detail: object, file: str, row: int | None = None) -> InputError:
    return InputError(_("The project file is damaged and was left as it is: {detail}").format(detail=detail), file, row)


def _check(project: Project) -> None:
    """What the types cannot say."""
    runs = list(project.all_runs())
    if len({run.id for run in runs}) < len(runs):
        raise InputError(_("Two runs have the same id."))
    for name in {None, *(run.class_name for run in runs)}:
        project.settings.find_class(name)
    for name, mark in project.marks.items():
        checked_mark(name, mark)
    for run in watched(runs):
        for station in run.stations:
            checked_station(station)
            checked_station(station.original or station)
    if any(not s.backsights for cycle in project.cycles for line in cycle.lines for s in line.unfinished):
        raise InputError(_("A station has no backsight."))


def save(project: Project, path: Path) -> None:
    write_atomically(path, encode(project))
