"""Sections that were levelled more than once. The limits are worked out by hand from each class's formula."""

from itertools import permutations

import pytest

from levelgui.engine import findings
from levelgui.engine.analysis import analyze
from levelgui.formats.reading import read_content
from levelgui.model.edits.files import add_files
from levelgui.model.edits.runs import change_runs
from levelgui.report.render import render_text
from levelgui.report.signing import first_page, verdict_message
from tests.support import gsi_line, gsi_rows, project_of, under

RERUN = [("B", "C", -0.8495, None, 1000.0), ("C", "B", 0.8560, None, 1000.0), ("B", "C", -0.8550, None, 1000.0)]


def kinds(analysis):
    return [finding.kind for finding in analysis.verdict.open]


def double_run(rises, bias=0.0, length=1000.0):
    """A loop A, B, C…, with each section there and back."""
    names = [*"ABCDEF"[: len(rises)], "A"]
    there = [(names[i], names[i + 1], rise + bias, None, length) for i, rise in enumerate(rises)]
    return there + [(names[i + 1], names[i], bias - rise, None, length) for i, rise in enumerate(rises)]


def logged(name, *lines, marks):
    logs = [read_content(gsi_rows(*gsi_line(points.split(), rises)).encode(), "log") for points, rises in lines]
    return add_files(under(project_of([], marks), name), 0, logs)


@pytest.mark.parametrize("rows", list(permutations(RERUN)))
def test_the_odd_running_is_asked_about_in_any_order(rows):
    analysis = analyze(under(project_of(rows, {"B": 0}), "FGCS 2-I"))  # 6√L: 6.5 mm fails, 5.5 and 1.0 pass
    (question,) = analysis.verdict.open
    assert [rows[run_id - 1][2] for run_id in question.runs] == [-0.8495]
    assert analysis.adjustment.heights[analysis.network.index["C"]] == pytest.approx(-0.8555)


def test_each_answer_on_a_rerun():
    project = under(project_of(RERUN, {"B": 0}), "FGCS 2-I")
    (question,) = analyze(project).verdict.open
    superseded, kept = (findings.answer(project, question, key) for key in ("superseded", "keep"))
    assert (analyze(superseded).verdict.state, superseded.cycles[0].runs[0].enabled) == ("accept", False)
    assert kinds(analyze(kept)) == ["section"]
    assert analyze(kept).adjustment.heights[1] == pytest.approx(-(0.8495 + 0.8560 + 0.8550) / 3)
    assert kinds(analyze(change_runs(kept, [1], dh_m=-0.8480))) == ["rerun"]  # the answer was for other figures


@pytest.mark.parametrize("rises", [(1.0, 1.01, 1.02), (1.0, 1.001, 1.02, 1.021)])
def test_without_a_majority_that_agrees_the_section_is_redone(rises):
    analysis = analyze(under(project_of([("A", "B", rise, None, 1000.0) for rise in rises]), "FGCS 2-I"))
    assert (analysis.verdict.state, analysis.set_aside) == ("redo", frozenset())


def test_runnings_that_all_agree_raise_no_question():
    rows = [("A", "B", rise, None, 1000.0) for rise in (1.0, 1.002, 1.004)]
    assert kinds(analyze(under(project_of(rows), "FGCS 2-I"))) == []


def test_three_routes_between_two_marks_are_no_runnings():
    """As loops, 10√L allows 17.3, 22.4 and 24.5 mm. As runnings, the first two would be allowed 12.2 mm."""
    rows = [("A", "B", 1.0, None, 1000.0), ("A", "B", 1.014, None, 2000.0), ("B", "A", -1.006, None, 4000.0)]
    analysis = analyze(under(project_of(rows), "GKINP III"))
    assert (analysis.pairs, analysis.verdict.state) == ((), "accept")


@pytest.mark.parametrize(("gap", "state"), [(0.00125, "accept"), (0.00128, "redo")])
def test_a_short_section_answers_to_its_own_limit_alone(gap, state):
    """4√L with at least 0.1 km allows 1.265 mm. As a loop of 60 m it would be allowed 0.98 mm."""
    analysis = analyze(under(project_of([("A", "B", 0.25, 2, 30.0), ("B", "A", -0.25 - gap, 2, 30.0)]), "GB 2 digital"))
    assert analysis.polygons.tolerance == pytest.approx([0.004 * 0.1**0.5])
    assert ("redo" if analysis.verdict.state == "redo" else "accept") == state


@pytest.mark.parametrize(("miss", "state"), [(0.0, "accept"), (0.0086, "accept"), (0.0087, "redo")])
def test_a_double_run_loop_is_judged_on_its_means(miss, state):
    """5√3 = 8.66 mm. The forward runs alone miss by 6 mm more."""
    analysis = analyze(under(project_of(double_run([1.0, 0.5, -1.5 + miss], bias=0.002)), "GKINP II"))
    assert ("redo" if analysis.verdict.state == "redo" else "accept") == state
    assert sorted(abs(analysis.polygons.misclosure)) == pytest.approx(sorted([miss, 0.004, 0.004, 0.004]))


def test_lines_between_benchmarks_keep_their_own_misclosure_and_are_judged_on_the_means():
    """Each section of 41 m is allowed 20√0.041 = 4.05 mm, and the line of six 9.92 mm."""
    marks = ["A", "Kerb", "Gate", "Mast", "Well", "Pier", "B"]
    rises = [0.11, 0.22, 0.3, -0.13, -0.2, 0.3]
    there = " ".join(marks), [rise + 0.0018 for rise in rises[:5]] + [0.3118]
    back = " ".join(marks[::-1]), [-0.3082] + [0.0018 - rise for rise in rises[4::-1]]
    analysis = analyze(logged("GKINP IV", there, back, marks={"A": 0, "B": 0.61}))
    for line in analysis.lines:
        assert (line.closure.own_misclosure_m, line.closure.misclosure_m) == pytest.approx((0.0108, 0))
    assert analysis.verdict.state == "accept"


@pytest.mark.parametrize(("name", "each", "fails"), [("GKINP IV", 0.0036, False), ("Construction, 12√L", 0.003, True)])
def test_a_line_there_and_back_over_several_sections(name, each, fails):
    """Without a limit on sections it stays a loop: each passes with 3 of 3.44 mm, but 9 mm is over 5.95."""
    line = ("A Kerb Gate Mast Gate Kerb A", [0.1] * 3 + [-0.1 + each] * 3)
    analysis = analyze(logged(name, line, marks={"A": 0}))
    assert analysis.lines[0].closure.misclosure_m == pytest.approx(3 * each)
    assert (analysis.verdict.state == "redo") == fails


@pytest.mark.parametrize("name", ["II", "Construction, 12√L", "GKINP III"])
def test_adjusting_the_means_hides_no_disagreement(name):
    rows = double_run([1.0, 0.5, -1.5])
    rows[1], rows[4] = ("B", "C", 0.52, None, 1000.0), ("C", "B", -0.48, None, 1000.0)
    analysis = analyze(under(project_of(rows, {"A": 0}, mean_forward_back=True), name))
    assert analysis.adjustment.square_sum == pytest.approx(0)
    assert verdict_message(analysis).title == "Redo"


def test_a_mean_is_checked_by_its_own_runnings():
    rows = [("A", "B", 1.0, 4), ("B", "A", -1.0002, 4), ("B", "C", 1.0, 4), ("C", "B", -1.0001, 4)]
    analysis = analyze(project_of(rows, {"A": 0}, mean_forward_back=True))
    assert (analysis.verdict.state, [line.checked for line in analysis.lines]) == ("accept", [True])


def test_a_mesh_over_two_benchmarks_fails_though_its_stretches_pass():
    """Each stretch of 2 km is allowed 14.1 mm, and the loop of 4 km 20 mm."""
    rows = [("A", "North", 0.012), ("North", "B", 0.0), ("B", "South", 0.012), ("South", "A", 0.0)]
    analysis = analyze(under(project_of([(*row, 10, 1000.0) for row in rows], {"A": 0, "B": 0}), "GKINP III"))
    assert kinds(analysis) == ["wider_polygons"]
    assert abs(analysis.polygons.misclosure[analysis.polygons.worst]) == pytest.approx(0.024)


def test_such_a_mesh_is_listed_whatever_fails_elsewhere():
    rows = [("A", "North", 0.012), ("North", "B", 0.0), ("B", "South", 0.012), ("South", "A", 0.0)]
    rows += [("B", "Kerb", 0.1), ("Kerb", "Gate", 0.0), ("Gate", "B", 0.0)]
    analysis = analyze(under(project_of([(*row, 10, 1000.0) for row in rows], {"A": 0, "B": 0}), "GKINP III"))
    assert sorted(abs(analysis.polygons.misclosure[analysis.polygons.fails])) == pytest.approx([0.024, 0.1])


@pytest.mark.parametrize(("gap", "state"), [(0.0011, "accept"), (0.0013, "redo")])
@pytest.mark.parametrize("far", ["P1", "Kerb"])
def test_there_and_back_is_a_section_whatever_its_far_mark_is_called(far, gap, state):
    """Allowed are 1.265 mm, as above."""
    rows = [("Rp1", far, 0.25, 1, 30.0), (far, "Rp1", -0.25 - gap, 1, 30.0)]
    analysis = analyze(under(project_of(rows), "GB 2 digital"))
    assert (len(analysis.pairs), "redo" if analysis.verdict.state == "redo" else "accept") == (1, state)


def test_a_shorter_running_does_not_part_two_that_disagree():
    rows = [("A", "B", 1.0, None, 1000.0), ("B", "A", -1.013, None, 1100.0), ("A", "B", 1.0, None, 700.0)]
    for given in (rows[:2], rows):
        assert analyze(under(project_of(given), "GKINP III")).verdict.state != "accept"


def test_the_other_running_can_be_the_one_to_go():
    project = under(project_of(RERUN, {"B": 0}), "FGCS 2-I")
    decided = findings.answer(project, analyze(project).verdict.open[0], "other")
    assert [run.dh_m for run in decided.cycles[0].runs if not run.enabled] == [0.8560]


def test_strict_fails_while_a_running_is_only_set_aside():
    assert analyze(under(project_of(RERUN, {"B": 0}), "FGCS 2-I")).fails


def test_page_one_prints_an_answer_only_while_it_holds():
    def printed(project):
        return "superseded?" in render_text(first_page(analyze(project))).partition("Decisions")[2]

    project = under(project_of(RERUN, {"B": 0}), "FGCS 2-I")
    (question,) = analyze(project).verdict.open
    superseded, kept = (findings.answer(project, question, key) for key in ("superseded", "keep"))
    assert (printed(superseded), printed(kept)) == (True, True)
    assert not printed(change_runs(superseded, [1], enabled=True, dh_m=-0.8555))
    assert not printed(change_runs(kept, [1], enabled=False))
    assert kinds(analyze(findings.withdraw(kept, analyze(kept).verdict.of_kind("rerun")[0]))) == ["rerun"]


def test_the_question_names_the_points_that_would_lose_their_heights():
    lines = ("A 1 B", [0.4, 0.62]), ("A 2 B", [0.2, 0.8]), ("B 3 A", [-0.7, -0.3])
    (question,) = analyze(logged("GKINP IV", *lines, marks={"A": 0})).verdict.of_kind("rerun")
    assert str(question.subject).endswith("no height: 1.")


def test_two_routes_between_the_same_marks_each_have_their_question():
    rows = [("A", "B", rise, None, length) for length in (1000.0, 3000.0) for rise in (1.0, 1.001, 1.05)]
    project = under(project_of(rows, {"A": 0}), "GKINP III")
    for _question in range(2):
        project = findings.answer(project, analyze(project).verdict.of_kind("rerun")[0], "superseded")
    assert [decision.effect.superseded for decision in project.cycles[0].decisions] == [(3,), (6,)]
    restored = findings.withdraw_answer(project, project.cycles[0].decisions[0].finding)
    assert [run.id for run in restored.cycles[0].runs if not run.enabled] == [6]


def test_a_running_with_the_wrong_sign_is_a_suspect_and_not_superseded():
    rows = [("A", "B", 1.0, None, 1000.0), ("B", "A", -1.001, None, 1000.0), ("B", "A", 1.002, None, 1000.0)]
    assert kinds(analyze(under(project_of(rows, {"A": 0}), "GKINP III")))[0] == "suspect"
