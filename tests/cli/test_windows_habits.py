"""What Windows does otherwise: code pages, locks, wildcards, pipes, and programs without a console."""

import os
import subprocess
import sys

import pytest

from levelgui.cli import main
from levelgui.formats import disk
from levelgui.formats.reading import expand
from tests.support import grid_pairs

LOOP = "from,to,dh,stations\nРп1,Мк2,0.5,1\nМк2,水准3,0.25,1\n水准3,Рп1,-0.7502,1\n"
PROGRAM = [sys.executable, "-m", "levelgui"]


def test_redirected_output_keeps_names_whatever_the_code_page(write):
    narrow = {key: value for key, value in os.environ.items() if key != "PYTHONIOENCODING"}
    narrow |= {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    printed = subprocess.run([*PROGRAM, "analyze", write(LOOP)], env=narrow, capture_output=True).stdout.decode()
    assert all(name in printed for name in ("Рп1", "Мк2", "水准3"))


@pytest.mark.parametrize(("words", "status"), [((), 0), (("--require", "accept"), 1)])
def test_a_closed_pipe_leaves_the_exit_status_alone(write, words, status):
    rows = [f"{a},{b},{0.5 * (number == 40)},1" for number, (a, b) in enumerate(grid_pairs(25))]
    line = [*PROGRAM, "analyze", write("\n".join(["from,to,dh,stations", *rows])), "--json", *words]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", status)


def test_a_command_runs_without_a_console(write, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    statuses = [main(["export", str(source), "-o", str(tmp_path / "h.csv")]) for source in (write(LOOP), "absent.csv")]
    for stream in (sys.stdout, sys.stderr):
        stream.close()
    assert statuses == [0, 2]
    assert "Мк2" in (tmp_path / "h.csv").read_text("utf-8")


@pytest.fixture
def job(tmp_path):
    folder = tmp_path / "Міст [2026]"
    folder.mkdir()
    for name in ("day1.xlsx", "~$day1.xlsx", "day2.xlsx", "day10.xlsx", "[old] a.csv"):
        (folder / name).write_text(LOOP, "utf-8")
    return folder


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.xlsx", ["day1.xlsx", "day2.xlsx", "day10.xlsx"]),
        ("day?.xlsx", ["day1.xlsx", "day2.xlsx"]),
        ("day[1-2].xlsx", ["day1.xlsx", "day2.xlsx"]),
        ("[old]*", ["[old] a.csv"]),
        ("../Міст [2026]*/day2.*", ["day2.xlsx"]),
        ("~$day1.xlsx", ["~$day1.xlsx"]),  # asked for by name
    ],
)
def test_wildcards_take_brackets_as_letters_and_skip_locks(job, pattern, names):
    assert [path.name for path in expand([job / pattern])] == names


def test_a_lock_that_the_shell_expanded_is_skipped(job):
    assert expand([job / "day1.xlsx", job / "~$day1.xlsx"]) == [job / "day1.xlsx"]


def test_a_report_that_is_open_in_a_viewer_is_explained_and_kept(cli, write, tmp_path, monkeypatch):
    def refuse(*_paths):
        raise PermissionError(13, "Access is denied")

    table, report = write(LOOP), tmp_path / "report.pdf"
    cli("report", table, "-o", report)
    old = report.read_bytes()
    monkeypatch.setattr(disk.os, "replace", refuse)
    monkeypatch.setattr(disk.time, "sleep", lambda _seconds: None)
    status, _out, err = cli("report", table, "--preset", "sign", "-o", report)
    assert (status, "open in another program" in err, "report.pdf" in err) == (2, True, True)
    assert (report.read_bytes(), set(tmp_path.iterdir())) == (old, {table, report})


def test_if_qt_does_not_load_the_cause_is_told(cli, message_boxes, monkeypatch):
    monkeypatch.setitem(sys.modules, "levelgui.gui.shell", None)
    status, _out, err = cli()
    assert (status, "did not load" in err, "levelgui.gui.shell" in err) == (2, True, True)
    assert len(message_boxes) == (sys.platform == "win32")
