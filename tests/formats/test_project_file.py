import errno
import json
import os
import subprocess
import sys

import pytest
from msgspec.structs import replace

from levelgui.drawing.placement import place
from levelgui.formats import project_file
from levelgui.model import InputError, Position, Project
from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.project import place_marks
from levelgui.paths import example_project
from tests.support import CASES, project_of

DATA = example_project().read_bytes()
EXAMPLE = project_file.decode(DATA, "example")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (DATA[:5000], "damaged"),
        (b"", "damaged"),
        (b"\xff\xfe\x00", "damaged"),
        (b"[" * 100_000, "damaged"),
        (DATA.replace(b'"version": 1', b'"version": 99'), "newer levelgui"),
        (DATA.replace(b'"station_count": 4', b'"station_count": 0', 1), r"runs\[0\].station_count"),
        (DATA.replace(b'"station_count"', b'"setups"', 1), "unknown field"),
        (DATA.replace(b'"id": 2,', b'"id": 1,', 1), "same id"),
        (DATA.replace(b'"class_name": "II"', b'"class_name": "X"'), "no class"),
        (DATA.replace(b',"height_m":152.31', b""), "needs a known height"),
    ],
    ids=range(10),
)
def test_a_damaged_or_newer_file_is_refused_and_left_alone(data, cause, cli, write):
    path = write(data, "p.lvl")
    with pytest.raises(InputError, match=f"p.lvl.*{cause}"):
        project_file.decode(data, "p.lvl")
    assert cli("analyze", path)[0] == 2
    assert path.read_bytes() == data


def test_a_file_saved_by_notepad_opens():
    assert project_file.decode(b"\xef\xbb\xbf" + DATA.replace(b"\n", b"\r\n"), "p") == EXAMPLE


@pytest.mark.parametrize(("call", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS)])
def test_a_failed_save_leaves_the_old_file_and_no_litter(call, code, write, monkeypatch):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    path = write(DATA, "p.lvl")
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(InputError, match=os.strerror(code)):
        project_file.save(Project(), path)
    assert path.read_bytes() == DATA
    assert list(path.parent.iterdir()) == [path]


def test_a_project_saved_after_a_mistyped_northing_opens_whole():
    data = (CASES / "findings" / "saved_after_typo.lvl").read_bytes()
    project, stored = project_file.decode(data, "p"), json.loads(data)["project"]
    assert [run.dh_m for run in project.all_runs()] == [run["dh_m"] for run in stored["cycles"][0]["runs"]]
    assert project.marks["P2"].coordinates == (412395.1, 5523491.2)
    assert all(abs(x - 412345) + abs(y - 5523456) < 2000 for x, y in place(project, 0).values())


@pytest.mark.parametrize("bad", [[2e9, 0, False], [None, 1, True], "here", []])
def test_a_bad_place_on_the_sketch_costs_neither_readings_nor_the_users_own_places(bad):
    tree = json.loads(DATA)
    tree["project"]["layout"] = {"A": bad, "B": [1, 2, True], "C": [3, 4, False]}
    tree["project"]["site_plan"] = {"image": "UE5H", "left": 5e9, "top": 0, "width": 7e9}
    project = project_file.decode(json.dumps(tree).encode(), "p")
    assert (project.cycles, project.layout) == (EXAMPLE.cycles, {"B": Position(1, 2, True)})
    assert project.site_plan.image == b"PNG"


def test_a_mistyped_northing_leaves_no_place_out_of_bounds():
    project = project_of([(f"P{i}", f"P{(i + 1) % 10}", 0.0, 1) for i in range(10)])
    project = change_mark(project, "P0", east_m=412345.6, north_m=5523456.7)
    project = change_mark(project, "P1", east_m=412395.1, north_m=552349120.0)
    project = place_marks(project, place(project, 0), pinned=False)
    assert project_file.decode(project_file.encode(project), "p") == project


@pytest.mark.parametrize("change", [{"dh_m": 2e9}, {"station_count": 0}, {"start": ""}, {"id": 2}])
def test_no_save_replaces_a_file_with_one_that_would_not_open(change, write):
    path, runs = write(DATA, "p.lvl"), EXAMPLE.cycles[0].runs
    broken = EXAMPLE.with_cycle(0, runs=(replace(runs[0], **change), replace(runs[1], id=2)))
    with pytest.raises(InputError, match="would not open again"):
        project_file.save(broken, path)
    assert path.read_bytes() == DATA


KILLED_SAVE = """
import os, signal, sys
from pathlib import Path
from levelgui.formats import disk
from levelgui.formats import project_file
from levelgui.model import Project

left = int(sys.argv[2])

def trace(frame, event, _):
    global left
    if frame.f_code.co_filename != disk.__file__:
        return None
    left -= event == "line"
    if left < 0:
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
    return trace

sys.settrace(trace)
project_file.save(Project(title="new" * 100_000), Path(sys.argv[1]))
"""


def test_killing_the_process_at_any_line_of_a_save_leaves_a_whole_file(write):
    seen = []
    for lines in range(100):
        path = write(DATA, "p.lvl")
        if subprocess.run([sys.executable, "-c", KILLED_SAVE, path, str(lines)]).returncode == 0:
            break
        seen.append(project_file.decode(path.read_bytes(), "p.lvl"))
    new = Project(title="new" * 100_000)
    assert all(project in (EXAMPLE, new) for project in seen)
    assert (seen[0], seen[-1]) == (EXAMPLE, new)
