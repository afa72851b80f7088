"""Data that arrives twice counts once, and a real repeat counts twice."""

from levelgui.formats.reading import read_content
from levelgui.model import Project
from levelgui.model.edits.files import add_files
from levelgui.model.edits.runs import change_runs
from tests.support import gsi_line, gsi_rows

RUNS = "from,to,dh\nA,B,1.001\nB,C,0.502\nC,A,-1.5\n"


def log(points, rises, name):
    return read_content(gsi_rows(*gsi_line(points.split(), rises)).encode(), name)


SHORT, LONG = log("A P B", [0.1, 0.2], "mon"), log("A P B Q A", [0.1, 0.2, -0.4, 0.1], "tue")


def stations(project):
    return sorted((s.back, s.fore) for run in project.all_runs() for s in run.stations)


def test_a_continued_line_counts_once_in_either_order_and_in_two_steps():
    whole = stations(add_files(Project(), 0, [LONG]))
    for project in (
        add_files(Project(), 0, [SHORT, LONG]),
        add_files(Project(), 0, [LONG, SHORT, LONG]),
        add_files(add_files(Project(), 0, [SHORT]), 0, [LONG]),
    ):
        assert (stations(project), len(project.cycles[0].lines)) == (whole, 1)
        assert "once" in str(project.cycles[0].sources[1].notices[-1])


def test_what_the_user_did_to_the_first_download_stays():
    project = add_files(change_runs(add_files(Project(), 0, [SHORT]), [1], enabled=False), 0, [LONG])
    assert [run.label for run in project.all_runs() if run.enabled] == ["P → B", "B → Q", "Q → A"]


def test_a_line_leveled_again_is_kept():
    assert len(stations(add_files(Project(), 0, [SHORT, log("A P B", [0.1001, 0.1999], "again")]))) == 4


def test_a_table_that_has_grown(cli, write):
    files = write(RUNS, "a.csv"), write(RUNS + "C,D,0.3\n", "b.csv")
    result = cli.json("analyze", *files)
    assert len(result["runs"]) == 4
    assert any("a.csv already" in text for text in result["notices"])
    assert len(cli.json("analyze", *files, "--keep-repeats")["runs"]) == 7


def test_equal_values_that_are_real_repeats(cli, write):
    assert len(cli.json("analyze", write(RUNS + "A,B,1.001\n"))["runs"]) == 4
    result = cli.json("analyze", write(RUNS, "a.csv"), write("from,to,dh\nA,B,1.001\nB,D,2\nD,A,-3\n", "b.csv"))
    assert len(result["runs"]) == 6
    assert any("measured again" in text for text in result["notices"])
