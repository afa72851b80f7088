"""A warning from the import goes when its cause does, and not before."""

import pytest
from msgspec.structs import replace

from levelgui.formats.reading import read_content
from levelgui.model import Project, Reading
from levelgui.model.edits.files import add_files, remove_file
from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.runs import change_runs, reverse_runs
from levelgui.model.edits.stations import change_station
from levelgui.model.import_warnings import standing_notices
from tests.support import CASES, gsi_line, gsi_rows

BOOK = """point,bs,fs,rl
A,1.500,,10.000
Kerb,1.400,1.200,10.300
Gate,1.300,1.150,10.600
Mast,1.200,1.100,10.800
A,,2.000,10.000
"""


def imported(*files, keep_repeats=False):
    contents = [replace(read_content(text.encode(), name), keep_repeats=keep_repeats) for name, text in files]
    return add_files(Project(), 0, contents)


def warnings(project):
    return [str(notice) for notice in standing_notices(project, 0) if notice.level == "warning"]


def test_a_row_that_contradicts_itself_until_it_is_corrected():
    project = imported(("book.csv", BOOK))
    (warning,) = warnings(project)
    assert "row 4" in warning
    first, second = (run.id for run in project.cycles[0].runs[:2])
    assert warnings(change_station(project, second, 0, foresights=(Reading(1.1, None, 4),))) == []
    assert warnings(change_station(project, second, 0, backsights=(Reading(1.45, None, 3),))) == []
    for beside_the_point in (
        change_station(project, first, 0, foresights=(Reading(1.1, None, 3),)),
        change_station(project, second, 0, foresights=(Reading(1.14, None, 4),)),
        change_station(project, second, 0, foresights=(Reading(1.2, None, 4),)),
        change_station(project, second + 1, 0, backsights=(Reading(1.25, None, 4),)),
        change_runs(project, [first], enabled=False),
        reverse_runs(project, [second]),
    ):
        assert warnings(beside_the_point) == [warning]


def test_a_file_that_counts_twice_until_one_copy_goes():
    text = "from,to,dh,stations\nA,B,1,1\nB,C,1,1\nC,A,-2,1\n"
    project = imported(("a.csv", text), ("b.csv", text), keep_repeats=True)
    assert "count twice" in warnings(project)[0]
    assert warnings(remove_file(project, 0, "a.csv")) == warnings(change_runs(project, [4, 5, 6], enabled=False)) == []
    assert warnings(change_runs(project, [4], enabled=False))


def test_a_broken_line_until_the_name_is_mended():
    blocks = gsi_line(["A", "Kerb", "B"], [0.1, 0.2])
    blocks[5] = ("Curb", blocks[5][1])
    project = imported(("a.gsi", gsi_rows(*blocks)))
    assert "The line breaks" in warnings(project)[0]
    assert warnings(change_station(project, project.cycles[0].runs[1].id, 0, back="Kerb")) == []


def test_a_changed_known_height_until_it_is_put_back():
    project = imported(("a.csv", "point,height\nA,10\n"), ("b.csv", "point,height\nA,10.5\n"))
    assert ("changes from" in warnings(project)[0], project.marks["A"].original.height_m) == (True, 10)
    restored = change_mark(project, "A", height_m=10.0)
    assert (warnings(restored), restored.marks["A"].original) == ([], None)


@pytest.mark.parametrize("benchmark", [True, False])
def test_rough_heights_matter_only_while_there_is_no_benchmark(benchmark, cli):
    files = [CASES / "findings" / name for name in ("quay_runs.csv", "quay_positions.csv")]
    options = ["--class", "II", *(["--fix", "P1=20"] if benchmark else [])]
    assert cli.json("analyze", *files, *options)["verdict"]["state"] == ("accept" if benchmark else "check")


def test_an_unreadable_row_until_its_run_is_disabled():
    rows = gsi_rows(*gsi_line(["A", "~1", "B"], [0.1, 0.2]), *gsi_line(["B", "A"], [-0.3])).splitlines()
    rows.insert(4, "smudge")
    project = imported(("a.gsi", "\n".join(rows)))
    first, second = (run.id for run in project.cycles[0].runs)
    assert "row 5" in warnings(project)[0]
    assert warnings(change_runs(project, [second], enabled=False)) == warnings(project)
    assert warnings(change_runs(project, [first], enabled=False)) == []
