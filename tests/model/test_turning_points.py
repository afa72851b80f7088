import pytest
from msgspec.structs import replace

from levelgui.engine.analysis import analyze
from levelgui.engine.network import data_notices
from levelgui.formats import project_file
from levelgui.formats.reading import read_content
from levelgui.model import Cycle, InputError, Mark, Project, Reading, Run, Station
from levelgui.model.edits.files import add_files
from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.project import add_cycle, change_settings
from levelgui.model.edits.runs import change_runs
from levelgui.model.edits.turning import make_mark, make_turning_points
from levelgui.model.turning_points import Rule
from tests.support import SHARED, gsi_line, gsi_rows, needs_shared

OUT = ("A 1 2 B", [0.5, 0.5, 0.5])
COUNTED = ("B 1 2 A", [-0.2, -0.6, -0.7])
RETRACED = ("B 2 1 A", [-0.5, -0.5, -0.5])


def imported(*lines, project=None):
    logs = [read_content(gsi_rows(*gsi_line(points.split(), rises)).encode(), "log") for points, rises in lines]
    return add_files(project or Project(), 0, logs)


def runs(project):
    return " ".join(f"{run.start}-{run.end}" for run in project.cycles[0].runs)


def test_numbers_that_agree_in_height_are_marks():
    assert runs(imported(OUT, RETRACED)) == "A-1 1-2 2-B B-2 2-1 1-A"


def test_a_later_file_can_show_that_numbers_are_a_counter():
    first = imported(OUT)
    assert runs(first) == "A-1 1-2 2-B"
    assert runs(imported(COUNTED, project=first)) == "A-B B-A"


def test_one_disagreeing_number_stays_a_mark_so_that_its_blunder_shows():
    there = ("A 1 2 3 B", [0.5] * 4)
    assert "2-3" in runs(imported(there, ("B 3 2 1 A", [-0.5, -0.6, -0.4, -0.5])))


def test_unconnected_lines_are_compared_by_their_steps():
    assert runs(imported(OUT, ("C 1 2 D", [0.1, 0.9, 0.1]))) == "A-B C-D"


def test_a_line_abandoned_on_a_counter_ties_nothing_together():
    assert runs(imported(("A 1 2 3 B", [0.5] * 4), ("B 1 2 3 A", [-0.1] * 4), ("A 1 2", [0.3, 0.3]))) == "A-B B-A A-2"


def test_overrides():
    project = imported(("A PR1 7 B", [0.1] * 3))
    rules = {"numeric": "A-PR1 PR1-B", "none": "A-PR1 PR1-7 7-B", "PR*": "A-7 7-B", "numeric, PR*": "A-B"}
    assert {rule: runs(change_settings(project, turning_points=rule)) for rule in rules} == rules
    assert runs(change_mark(change_settings(project, turning_points="numeric, PR*"), "7")) == "A-7 7-B"


def test_cutting_again_keeps_what_the_user_did():
    project = imported(OUT)
    project = change_runs(project, [project.cycles[0].runs[2].id], dh_m=0.7)
    changed = change_settings(project, turning_points="numeric")
    assert [(run.label, run.dh_m) for run in changed.cycles[0].runs] == [("A → 2", 1.0), ("2 → B", 0.7)]


def test_a_number_in_other_lists_does_not_quietly_tie_the_counter():
    project = imported(OUT, COUNTED)
    assert runs(change_mark(project, "2", east_m=1.0, north_m=2.0)) == "A-B B-A"
    fixed = change_mark(project, "2", role="fixed", height_m=1.0)
    assert any("same numbers as turning points" in str(notice) for notice in Rule(fixed).notices(0))
    assert "PX*" in str(next(Rule(change_settings(project, turning_points="PX*")).notices(0)))


def test_lines_of_two_stations():
    assert runs(imported(("A 1 B", [0.5, 0.5]), ("B 1 C", [0.2, 0.2]), ("C 1", [0.1]))) == "A-B B-C C-1"
    apart = Project(marks={"A": Mark("fixed", 100), "C": Mark("fixed", 50)})
    assert runs(imported(("A 1 B", [0.5, 0.5]), ("C 1 D", [0.2, 0.2]), project=apart)) == "A-B C-D"


def test_lines_with_equal_totals_but_other_readings_are_no_copies():
    def copies(rises):
        project = imported(
            ("A X B", [0.1, 0.4]), ("C Y D", rises), project=change_settings(Project(), turning_points="X, Y")
        )
        return [said for said in data_notices(project.cycles[0]) if "count twice" in str(said)]

    assert copies([0.1, 0.4])
    assert not copies([0.2, 0.3])


def test_a_copy_is_found_behind_another_line_with_the_same_totals():
    lines = (("A X B", [0.1, 0.4]), ("C X D", [0.2, 0.3]), ("E X F", [0.2, 0.3]))
    project = imported(*lines, project=change_settings(Project(), turning_points="X"))
    (said,) = (str(said) for said in data_notices(project.cycles[0]) if "count twice" in str(said))
    assert "E → F" in said


def test_single_stations_with_one_rise_are_copies_only_if_their_readings_agree():
    def copies(back_m):
        made = [
            Run(i, a, b, 0.25, 1, 40.0, file="a.gsi", stations=(Station(a, b, (Reading(m),), (Reading(m - 0.25),)),))
            for i, (a, b, m) in enumerate([("A", "B", 1.5), ("C", "D", back_m)])
        ]
        return [said for said in data_notices(Cycle(runs=tuple(made))) if "count twice" in str(said)]

    assert copies(1.5)
    assert not copies(1.75)


DAYS = (("A TP1 TP2 W TP3 A", [0.5, 0.2, 0.3, -0.4, -0.6]), ("A TP1 TP2 W TP3 A", [0.1, 0.8, 0.1, -0.9, -0.1]))


def test_a_family_with_a_prefix_is_a_counter_across_files_and_cycles():
    assert runs(imported(*DAYS)) == "A-W W-A A-W W-A"
    second = read_content(gsi_rows(*gsi_line(DAYS[1][0].split(), DAYS[1][1])).encode(), "log")
    assert runs(add_files(add_cycle(imported(DAYS[0]), "2"), 1, [second])) == "A-W W-A"


def test_marks_that_settle_between_cycles_stay_marks():
    points = ["A", "1", "2", "3", "4", "A"]
    later = read_content(gsi_rows(*gsi_line(points, [0.35, 0.49, 0.48, 0.52, -1.84])).encode(), "log")
    project = add_files(add_cycle(imported((" ".join(points), [0.5] * 4 + [-2])), "2"), 1, [later])
    assert runs(project) == "A-1 1-2 2-3 3-4 4-A"


def test_one_wrong_station_does_not_make_a_counter_of_all_later_marks():
    there = ("A 1 2 3 4 B", [0.5] * 5)
    assert "3-4" in runs(imported(there, ("A 1 2 3 4 B", [1.5, 0.5001, 0.5, 0.4999, 0.5])))


def test_ranges():
    project = imported(("A 7 TP3 120 B", [0.1] * 4))
    rules = {"1-99": "A-TP3 TP3-120 120-B", "TP1-TP9, 100-200": "A-7 7-B", "TP4-9": "A-7 7-TP3 TP3-120 120-B"}
    assert {rule: runs(change_settings(project, turning_points=rule)) for rule in rules} == rules


def test_a_mark_becomes_a_turning_point_and_back():
    project = imported(OUT)
    turned = make_turning_points(project, ["1"])
    assert (runs(turned), runs(make_mark(turned, "1"))) == ("A-2 2-B", runs(project))
    with pytest.raises(InputError, match="stay marks"):
        make_turning_points(project, ["A"])


def test_a_stored_project_keeps_its_cut_and_is_told_of_reused_names():
    project = imported(*DAYS, project=change_settings(Project(), turning_points="none"))
    stored = replace(project, settings=replace(project.settings, turning_points="auto"))
    analysis = analyze(project_file.decode(project_file.encode(stored), "p"))
    assert runs(analysis.project) == runs(project)
    (cause,) = analysis.whole_causes
    assert (cause.details, runs(cause.fix(stored))) == (("TP1-TP3",), "A-W W-A A-W W-A")


@needs_shared
def test_the_real_week_of_loops(cli):
    logs = sorted(SHARED.glob("logs/m5/cz_22030?.DAT"))
    result = cli.json("analyze", *logs)
    assert (result["suspects"], {point["name"] for point in result["points"]} & {"PR1", "PR4"}) == ([], set())
    assert not any(row["point"].startswith("PR") for row in cli.json("compare", *logs)["displacements"])


@pytest.mark.parametrize("order", range(5))
def test_a_counter_that_often_lands_on_the_same_spots_is_found_whichever_day_comes_first(order):
    short = [("F PR1 PR2 PR3 PR4 F", [-2.0 + day / 1e4, -2.3, 0.0, 2.3, 2.0 - day / 1e4]) for day in range(3)]
    rises = [-2.0, -2.3, -0.7, 0.7, 2.3, 2.0], [-2.0001, -2.2998, -0.7002, 0.7001, 2.18, 2.12]
    long = [("F PR1 PR2 PR3 PR4 PR5 F", own) for own in rises]
    days = [*short, *long]
    project = imported(*days[order:], *days[:order])
    assert (runs(project), list(Rule(project).doubts(0))) == (" ".join(["F-F"] * 5), [])
