"""The verdict on a comparison, and the preparation that it shares with Network."""

import random
import re

import numpy as np
import pytest
from msgspec.structs import replace

from levelgui.engine import findings
from levelgui.engine.adjustment import Adjustment
from levelgui.engine.analysis import analyze
from levelgui.engine.monitoring import compare, judge_settlement
from levelgui.formats import project_file
from levelgui.formats.reading import read_content
from levelgui.model import Cycle, InputError, Mark, Project, Settings
from levelgui.model.edits.files import add_to_cycles
from levelgui.report.contents import build_report
from levelgui.report.render import render_text
from levelgui.report.studies import settlement_message
from tests.engine.monitoring.test_datum import held, tables
from tests.engine.monitoring.test_displacements import cycles_of
from tests.support import CASES, gsi_line, gsi_rows, project_of

WALL = [*sorted((CASES / "findings").glob("wall_2026*.gsi")), "--fix", "RP1=100", "--fix", "RP2=100.6"]


def monthly(prefix, sinkings, turning="", seed=0, **settings):
    """Loops over two benchmarks and the wall marks, with a turning point that lies elsewhere before every mark."""
    rng, by_cycle = random.Random(seed), {}
    for cycle, sunk in enumerate(sinkings):
        marks = [
            *((f"{prefix}{i + 1}", 0.3 + 0.05 * i - sinking) for i, sinking in enumerate(sunk)),
            ("RP2", 0.6),
            ("RP1", 0),
        ]
        points = [("RP1", 0)]
        for number, mark in enumerate(marks, 1):
            points += [(f"{turning}{number}", rng.uniform(-0.4, 1.0)), mark]
        rises = [points[i + 1][1] - points[i][1] for i in range(len(points) - 1)]
        by_cycle[cycle] = [
            read_content(gsi_rows(*gsi_line([name for name, _ in points], rises)).encode(), f"{cycle}.gsi")
        ]
    control = {"RP1": Mark("fixed", 0.0), "RP2": Mark("fixed", 0.6)}
    cycles = tuple(Cycle(str(i + 1)) for i in by_cycle)
    return add_to_cycles(Project(marks=control, cycles=cycles, settings=Settings(**settings)), by_cycle)


def verdict_of(project):
    comparison = compare(project)
    return judge_settlement(comparison, comparison.last)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("prefix", "turning"), [("M", ""), ("W", "TP"), ("", "T"), ("CJ", "ZD"), ("10", "")])
@pytest.mark.parametrize("sunk", [[0.012] * 5, [0.2] * 5, [0.01, 0.03, 0.05, 0.07, 0.09]])
def test_a_family_that_keeps_its_shape_is_marks_however_far_it_sinks(prefix, turning, sunk, seed):
    comparison = compare(monthly(prefix, [[0] * 5, sunk], turning, seed))
    found = dict(zip(comparison.names, comparison.displacement[:, 1].tolist(), strict=True))
    assert [found[f"{prefix}{i + 1}"] for i in range(5)] == pytest.approx([-size for size in sunk], abs=1e-4)
    asked = any(finding.answers for finding in judge_settlement(comparison, 1).open)
    assert len(found) == 7 or asked  # chance may put turning points at their old heights


@pytest.mark.parametrize("prefix", ["M", "W"])
def test_marks_that_lose_their_shape_are_asked_about(prefix):
    project = monthly(prefix, [[0] * 4, [0.0, 0.08, 0.16, 0.24]], "TP")
    question = verdict_of(project).open[0]
    assert question.about == (f"{prefix}1-{prefix}4",)
    comparison = compare(findings.answer(project, question, "marks"))
    assert comparison.displacement[comparison.place[f"{prefix}4"], 1] == pytest.approx(-0.24, abs=1e-4)


def test_a_comparison_that_has_lost_its_watched_marks_is_not_green():
    project = monthly("M", [[0] * 3, [0.02] * 3], turning_points="M*, numeric")
    verdict = verdict_of(project)
    question = verdict.open[0]
    assert (verdict.state, question.kind, "M1-M3" in str(question.subject)) == ("check", "only_benchmarks", True)
    with pytest.raises(InputError):
        findings.accept(project, question, "seen")
    key = next(answer.key for answer in question.answers if "M1-M3" in str(answer.text))
    assert verdict_of(findings.answer(project, question, key)).open[0].marks == ("M1", "M2", "M3")


def test_a_cycle_that_misses_all_watched_marks_cannot_be_accepted():
    project = monthly("M", [[0] * 3, [0.0] * 3, []])
    (lost,) = verdict_of(project).of_kind("nothing_watched")
    with pytest.raises(InputError):
        findings.accept(project, lost, "seen")


def test_the_answer_that_only_benchmarks_are_watched_holds_for_later_cycles():
    first, later = (monthly("", [[]] * count, "TP", turning_points="TP*") for count in (2, 3))
    answered = findings.answer(first, verdict_of(first).open[0], "benchmarks")
    assert verdict_of(replace(later, decisions=answered.decisions)).state == "accept"


def loops(names, scatter, seed, cycles=2):
    """Names with a star are marks, which sink by 8 to 12 mm a cycle. The others lie anywhere within the scatter."""
    rng = random.Random(seed)
    marks = {name: (rng.uniform(0, 0.5), rng.uniform(0.008, 0.012)) for name in names.split() if "*" in name}
    logs = {}
    for cycle in range(cycles):
        inner = [
            marks[name][0] - cycle * marks[name][1] if name in marks else rng.uniform(-scatter, scatter)
            for name in names.split()
        ]
        line = gsi_line(["RP1", *names.replace("*", "").split(), "RP1"], np.diff([0, *inner, 0]).tolist())
        logs[cycle] = [read_content(gsi_rows(*line).encode(), f"{cycle}.gsi")]
    empty = Project(marks={"RP1": Mark("fixed", 0.0)}, cycles=tuple(Cycle(str(i + 1)) for i in logs))
    return add_to_cycles(empty, logs), {name.strip("*") for name in marks}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "names", ["1 2 3 13* 4 5 6 14* 7 8 9 15* 10 11 12 16*", "1 2* 3 4* 5 6* 7 8*", "9 1* 2* 3* 10 4* 5* 11 6* 7* 12 8*"]
)
def test_marks_and_turning_points_on_one_counter_are_told_apart_by_a_question(names, seed):
    project, marks = loops(names, 0.4, seed, cycles=3)
    (question,) = verdict_of(project).of_kind("turning_points")
    project = findings.answer(project, question, "marks" if marks >= set(question.marks) else "turning")
    assert set(compare(project).names) == {"RP1", *marks}
    assert not verdict_of(project).of_kind("turning_points")


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("scatter", [0.03, 0.1])
def test_turning_points_on_level_ground_are_not_taken_for_marks_in_silence(scatter, seed):
    project, marks = loops("1 2 M1* 3 4 M2* 5 6 M3*", scatter, seed, cycles=3)
    assert set(compare(project).names) == {"RP1", *marks} or verdict_of(project).of_kind("turning_points")


@pytest.mark.parametrize("seed", range(12))
def test_plain_turning_points_and_plain_marks_raise_no_question(seed):
    for names in ("1 2 M1* 3 4 M2* 5 6 M3* 7 8", "1* 2* 3* 4* 5* 6*"):
        project, marks = loops(names, 0.5, seed, cycles=3)
        assert (set(compare(project).names), verdict_of(project).of_kind("turning_points")) == ({"RP1", *marks}, [])


@pytest.mark.parametrize("prefix", ["", "T", "10", "W"])
@pytest.mark.parametrize(
    "sunk", [[0, 0.12, 0], [0, 0.3, 0], [0.03, 0.4, 0.03], [0.06, 0.12, 0.18, 0.24, 0.3], [0, -0.2, 0]], ids=str
)
def test_marks_that_settle_very_unevenly_are_compared_or_asked_about(prefix, sunk):
    verdict = verdict_of(monthly(prefix, [[0] * len(sunk), sunk], "TP"))
    compared = {name for finding in verdict.of_kind("moved") for name in finding.marks}
    assert f"{prefix}2" in compared or any(f"{prefix}1" in str(q.subject) for q in verdict.of_kind("turning_points"))


@pytest.mark.parametrize("seed", range(6))
def test_two_marks_numbered_apart_from_the_counter_are_asked_about(seed):
    project, marks = loops("1 2 3 21* 4 5 22* 6 7 8", 0.4, seed)
    assert marks <= set(verdict_of(project).of_kind("turning_points")[0].marks)


@pytest.mark.parametrize("seed", range(8))
def test_a_lone_turning_point_raises_no_alarm_unasked(seed):
    project, _marks = loops("TP1 M1* M2* M3*", 0.05, seed)
    verdict = verdict_of(project)
    assert verdict.of_kind("turning_points") or "TP1" not in verdict.of_kind("moved")[0].marks


def test_an_answer_on_names_can_be_taken_back(cli, tmp_path):
    path, (project, _marks) = tmp_path / "p.lvl", loops("1 2 3 21* 4 5 22* 6 7 8", 0.4, 0)
    project_file.save(project, path)
    question = verdict_of(project).of_kind("turning_points")[0]
    for key in ("marks", "turning"):
        assert [cli("decide", path, question.id, *how)[0] for how in (("--answer", key), ("--withdraw",))] == [0, 0]
        reopened = project_file.decode(path.read_bytes(), "p.lvl")
        assert (reopened.decisions, verdict_of(reopened).open[0].id) == ((), question.id)


def test_a_remark_that_a_moved_benchmark_changes_is_decided_apart_from_that_under_network():
    """B is reached by one run alone. Held, it checks that run; released, it does not."""
    rows = [("A", "C", 0.0, 1), ("C", "D", 0.0, 1), ("D", "A", 0.0, 1), ("C", "Sill", 1.0, 1)]
    first, second = (project_of([*rows, ("A", "B", rise, 1)], dict.fromkeys("ABCD", 0)) for rise in (0.0, -0.02))
    runs = tuple(replace(run, id=run.id + 10) for run in second.cycles[0].runs)
    project = replace(first, cycles=(first.cycles[0], Cycle("2", runs=runs)))
    for _round in range(2):
        for finding in (*analyze(project, 1).verdict.open, *verdict_of(project).open):
            project = findings.accept(project, finding, "seen") if finding.is_remark else project
    assert not any(f.is_remark for f in (*analyze(project, 1).verdict.open, *verdict_of(project).open))


def test_a_report_with_a_statement_answers_to_require(cli, tmp_path):
    path = tmp_path / "p.lvl"
    project_file.save(held(cycles_of([{}, {"P1_1": -0.03}], sigma=0, alarm_m=0.02), "P0_0"), path)
    report = ("report", path, "-o", tmp_path / "r.html", "--require", "check")
    assert [cli(*report)[0], cli(*report, "--sections", "verdict")[0]] == [1, 0]
    first, *_rest = build_report(project_file.decode(path.read_bytes(), "p.lvl"), 0).sections
    assert re.search("Settlement as of .*: Alarm", render_text(first.blocks))


def test_a_survey_of_benchmarks_alone_has_lost_nothing():
    assert verdict_of(held(cycles_of([{}, {}], routes=[["AB", "BC", "CA"]] * 2, sigma=0), *"ABC")).state == "accept"


def test_state_and_summary_follow_as_of(cli):
    limits = ("--warning", "10", "--alarm", "15")
    results = [cli.json("compare", *WALL, *limits, "--as-of", n) for n in (2, 3)]
    assert [(r["state"], r["summary"].split(".")[0]) for r in results] == [("warning", "Warning"), ("alarm", "Alarm")]
    assert [cli("compare", *WALL, "--alarm", mm, "--require", "accept")[0] for mm in (30, 15)] == [0, 1]


def test_the_means_are_adjusted_in_a_comparison_too(cli, write):
    """Weighted by 3 and 5 stations, the two runs give 1.000375; their plain mean is 1.0005."""
    header = "from,to,dh,stations\n"
    first, second = write(header + "A,B,1,3\nB,A,-1,5\n", "1.csv"), write(header + "A,B,1,3\nB,A,-1.001,5\n", "2.csv")
    for options, size in (((), 0.375), (("--mean-forward-back",), 0.5)):
        rows = cli.json("compare", first, second, "--fix", "A=0", *options)["displacements"]
        assert next(row["displacement_mm"] for row in rows if row["point"] == "B") == pytest.approx(size)


def test_a_warning_on_any_cycles_data_reaches_the_comparison(cli, write):
    rows = "point,bs,fs,rl\nA,1.{0}00,,10.000\nB,1.400,0.{0}00,11.000\n"
    rows += "Kerb,1.300,1.100,{1}\nGate,1.2,1.1,11.5\nA,,2.7,10\n"
    files = [write(rows.format(i + 3, 11.35 if i == 1 else 11.3), f"{i}.csv") for i in range(3)]
    warning = next(text for text in cli.json("read", files[1])["notices"] if "Check the booking" in text)
    result = cli.json("compare", *files, "--fix", "A=0", "--fix", "B=1")
    assert (result["state"], warning in result["notices"]) == ("check", True)
    assert any(warning in finding["text"] for finding in result["findings"])


def test_a_comparison_adjusts_no_more_than_its_cycles_analyses_do(monkeypatch):
    made, start = [], Adjustment.__init__
    monkeypatch.setattr(Adjustment, "__init__", lambda self, *given: made.append(self) or start(self, *given))
    compare(held(cycles_of([{}, {"P1_1": -0.01}, {}], sigma=0), "P0_0"))
    assert len(made) == 3


def test_set_ups_on_two_benchmarks_are_tied_by_the_marks_that_both_see():
    def setups(name, sunk):
        blocks = []
        for benchmark, reading in (("A", 1.5), ("B", 1.0 + sunk)):
            sights = [(mark, {"32": 10, "333": value}) for mark, value in (("Sill", 1.2), ("Step", 0.9))]
            blocks += ["?1", (benchmark, {"83": 0}), (benchmark, {"32": 10, "331": reading}), *sights]
        return [replace(read_content(gsi_rows(*blocks).encode(), name), keep_repeats=True)]

    project = Project(marks={"A": Mark("fixed", 0.0), "B": Mark("fixed", 0.5)}, cycles=(Cycle("1"), Cycle("2")))
    project = add_to_cycles(project, {0: setups("1.gsi", 0), 1: setups("2.gsi", 0.03)})
    comparison = compare(replace(project, monitoring=replace(project.monitoring, stable=("A",))))
    found = dict(zip(comparison.names, comparison.displacement[:, 1].tolist(), strict=True))
    assert found == pytest.approx({"A": 0, "B": -0.03, "Sill": 0, "Step": 0})


def test_a_doubt_can_be_accepted_and_a_passed_limit_cannot(cli, tmp_path):
    path = tmp_path / "p.lvl"
    project = held(cycles_of([{}, {"P1_1": -0.004}, {"P1_1": -0.03}], sigma=0, alarm_m=0.02), "P0_0")
    project_file.save(project, path)
    ids = {finding["kind"]: finding["id"] for finding in cli.json("compare", path)["findings"]}
    assert [
        cli("decide", path, ids[kind], "--accept", "deep pile")[0] for kind in ("alarm_limit", "unchecked_datum")
    ] == [2, 0]
    assert cli.json("compare", path)["state"] == "alarm"
    assert cli.json("compare", path, "--as-of", 2)["summary"].startswith("Within limits, with 1 remark.")
    assert "deep pile" in cli("compare", path)[1]


def test_benchmarks_that_disagree_are_a_question():
    project = held(cycles_of([{}, {"P0_3": -0.005}], sigma=0, alarm_m=0.02), "P0_0", "P0_3")
    (question,) = verdict_of(project).of_kind("which_benchmarks")
    stable = {findings.answer(project, question, answer.key).monitoring.stable for answer in question.answers}
    assert stable == {("P0_0",), ("P0_3",)}


def test_movement_that_no_limit_judges_is_not_green():
    comparison = compare(tables({"A": 1, "B": 2}, {"A": 0.99, "B": 2}))
    message = settlement_message(comparison, 1, judge_settlement(comparison, 1))
    assert (message.title, message.severity) == ("Moved", "warning")
