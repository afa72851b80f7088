"""Findings, decisions and `--require`, from the command line."""

import datetime
import re

import pytest

from levelgui.engine.analysis import analyze
from levelgui.formats import project_file
from levelgui.model.edits.project import add_cycle, change_settings
from levelgui.model.edits.runs import add_run, change_runs, reverse_runs
from levelgui.report.network.changes import all_changes
from tests.support import CASES, SHARED, gsi_line, gsi_rows, needs_shared, project_of

FINDINGS = CASES / "findings"
WITH_SPUR = [("A", "B", 1.0, 4), ("B", "C", 1.0, 4), ("C", "A", -2.0001, 4), ("C", "Yard", 0.5, 2)]


@pytest.fixture
def saved(tmp_path):
    def save(project):
        project_file.save(project, tmp_path / "p.lvl")
        return tmp_path / "p.lvl"

    return save


def opened(path):
    return project_file.decode(path.read_bytes(), path.name)


def report_text(cli, path, *options):
    output = path.with_name("report.html")
    assert cli("report", path, "-o", output, *options)[0] == 0
    return " ".join(re.sub(r"<[^>]*>", " ", output.read_text("utf-8").partition("<body")[2]).split())


def test_a_remark_is_accepted_printed_and_withdrawn(cli, saved):
    path = saved(project_of(WITH_SPUR, {"A": 0}))
    remark = cli.json("analyze", path)["findings"][0]
    assert (remark["level"], remark["answers"], remark["decision"]) == ("check", [], None)
    assert [cli("analyze", path, "--require", state)[0] for state in ("accept", "check")] == [1, 0]
    assert f"[{remark['id']}]" in cli("analyze", path)[1]

    assert cli("decide", path, remark["id"], "--accept", "For <information> only", "--by", "QA")[0] == 0
    result = cli.json("analyze", path, "--require", "accept")
    decision = {"reason": "For <information> only", "by": "QA", "date": datetime.date.today().isoformat()}
    assert (result["verdict"]["state"], result["findings"][0]["decision"]) == ("accept", decision)
    page = report_text(cli, path, "--sections", "verdict").partition("Findings")[0]
    assert "Accept, with 1 remark." in page
    assert "Nothing checks C → Yard. For &lt;information&gt; only QA" in page
    assert "choose" not in page

    assert cli("decide", path, remark["id"], "--withdraw")[0] == 0
    assert cli.json("analyze", path)["verdict"]["state"] == "check"


@pytest.mark.parametrize(
    ("change", "state"),
    [
        (lambda project: change_runs(project, [4], dh_m=0.6), "check"),
        (lambda project: reverse_runs(project, [4], keep_value=True), "check"),
        (lambda project: add_run(project, 0, "B", "Shed", 0.1), "check"),
        (lambda project: change_runs(project, [1], dh_m=1.0002), "accept"),
        (lambda project: change_settings(project, unit="ft"), "accept"),
    ],
)
def test_a_decision_lapses_when_its_own_figures_change(change, state, cli, saved):
    path = saved(project_of(WITH_SPUR, {"A": 0}))
    cli("decide", path, "unchecked", "--accept", "seen")
    verdict = analyze(change(opened(path))).verdict
    assert (verdict.state, bool(verdict.findings[0].lapsed)) == (state, state == "check")


def test_what_cannot_be_decided_is_refused_and_nothing_is_saved(cli, tmp_path):
    path = tmp_path / "p.lvl"
    cli("import", FINDINGS / "rerun.csv", FINDINGS / "means_hide.csv", "--class", "FGCS 2-I", "-o", path)
    before, findings = path.read_bytes(), cli.json("analyze", path)["findings"]
    redo, note = (next(f["id"] for f in findings if f["level"] == level) for level in ("redo", "note"))
    question = next(f["id"] for f in findings if f["answers"])
    attempts = [(found, "--accept", "why not") for found in (redo, question, note, "nothing", "x@9", "x@")]
    for attempt in (*attempts, (question, "--answer", "perhaps"), (redo, "--answer", "keep"), (question,)):
        status, _out, err = cli("decide", path, *attempt)
        assert (status, len(err.splitlines())) == (2, 1), attempt
    assert path.read_bytes() == before


def test_an_empty_reason_is_refused(cli, saved):
    assert cli("decide", saved(project_of(WITH_SPUR)), "unchecked", "--accept", " ")[0] == 2


def test_each_cycle_has_its_own_decisions(cli, saved):
    project = add_cycle(project_of(WITH_SPUR, {"A": 0}), "2")
    for start, end, dh_m, stations in WITH_SPUR:
        project = add_run(project, 1, start, end, dh_m, station_count=stations)
    path = saved(project)
    assert cli("decide", path, cli.json("analyze", path, "--cycle", 2)["findings"][0]["id"], "--accept", "seen")[0] == 0
    assert [cli.json("analyze", path, "--cycle", n)["verdict"]["state"] for n in (1, 2)] == ["check", "accept"]


@pytest.mark.parametrize(
    ("key", "marks", "state"), [("turning", {"A", "B"}, "accept"), ("marks", {"A", "B", "7", "8"}, "redo")]
)
def test_a_weak_turning_point_decision_is_a_question(key, marks, state, cli, write, tmp_path):
    there, back = gsi_line(["A", "7", "8", "B"], [0.5, 0.5, 0.5]), gsi_line(["B", "8", "7", "A"], [-0.47, -0.55, -0.48])
    path = tmp_path / "p.lvl"
    cli("import", write(gsi_rows(*there, *back), "a.gsi"), "--class", "II", "-o", path)
    result = cli.json("analyze", path)
    question = result["findings"][0]
    assert (result["verdict"]["state"], [a["key"] for a in question["answers"]]) == ("check", ["turning", "marks"])

    assert cli("decide", path, question["id"], "--answer", key)[0] == 0
    result = cli.json("analyze", path)
    assert ({point["name"] for point in result["points"]}, result["verdict"]["state"]) == (marks, state)
    assert not any(finding["answers"] for finding in result["findings"])
    assert "Are these turning points or marks: 7-8?" in report_text(cli, path, "--sections", "verdict")
    assert all_changes(opened(path), opened(path).cycles[0])[0].what.startswith("They are")


def test_read_gives_the_findings_of_the_import(cli):
    findings = cli.json("read", FINDINGS / "quay_positions.csv")["findings"]
    assert [(finding["level"], "not control" in finding["text"]) for finding in findings] == [("check", True)]


def test_approximate_heights_are_no_benchmarks_on_page_1(cli, tmp_path):
    path = tmp_path / "p.lvl"
    cli("import", FINDINGS / "quay_runs.csv", FINDINGS / "quay_positions.csv", "--fix", "P1=20", "-o", path)
    benchmarks, heights = re.search(
        "Benchmarks(.*)Heights(.*)", report_text(cli, path, "--sections", "verdict")
    ).groups()
    assert (re.findall(r"P\d", benchmarks), "P2 21.2039" in heights) == (["P1"], True)


def test_the_worst_polygon_is_named_and_listed_first(cli, tmp_path):
    path = tmp_path / "p.lvl"
    cli("import", FINDINGS / "outer_polygon.csv", "--fix", "A=100", "--class", "II", "-o", path)
    assert (
        "A – B – C – F – E – D – A has 5.2 mm against a tolerance of 3.3 mm"
        in cli.json("analyze", path)["verdict"]["text"]
    )
    assert re.search(
        r"Result \d+ A – B – C – F – E – D – A 30 \+5.20", report_text(cli, path, "--sections", "polygons")
    )


@needs_shared
def test_the_real_day_with_low_readings_can_be_signed(cli, tmp_path):
    path = tmp_path / "day.lvl"
    cli("import", SHARED / "logs/gsi8/DAY1302.GSI", "--class", "GKINP IV", "-o", path)
    for finding in cli.json("analyze", path)["findings"]:
        assert cli("decide", path, finding["id"], "--accept", "seen")[0] == (0 if finding["level"] == "check" else 2)
    assert "Accept, with 2 remarks." in report_text(cli, path, "--require", "accept")
    assert cli("analyze", path, "--strict")[0] == 1  # a field limit is still broken
