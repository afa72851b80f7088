import errno
import os
import subprocess
import sys

import pytest

from levelgui.formats import project_file
from levelgui.model import InputError, Project
from levelgui.paths import example_project

DATA = example_project().read_bytes()
EXAMPLE = project_file.decode(DATA, "example")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (DATA[:5000], "damaged"),
        (b"", "damaged"),
        (b"\xff\xfe\x00", "damaged"),
        (b"[" * 100_000, "damaged"),
        (DATA.replace(b'"version": 1', b'"version": 3'), "newer levelgui"),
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
