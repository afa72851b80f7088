"""Files of every released format version open whole. The fixtures never change."""

import datetime
import json
from pathlib import Path

import pytest

from levelgui.engine.analysis import analyze
from levelgui.formats import kept_tables, project_file
from levelgui.report.contents import build_report
from levelgui.report.outline import section_titles

DATA, SECOND, THIRD = ((Path(__file__).parents[1] / "fixtures" / f"version-{n}.lvl").read_bytes() for n in (1, 2, 3))
WITH_TABLE = (Path(__file__).parents[1] / "fixtures" / "version-3-table.lvl").read_bytes()
SIGNED = (Path(__file__).parents[1] / "fixtures" / "version-3-signed.lvl").read_bytes()


def values_of(tree, path=()):
    if not isinstance(tree, dict | list):
        return {path: tree}
    items = tree.items() if isinstance(tree, dict) else enumerate(tree)
    return {at: value for key, item in items for at, value in values_of(item, (*path, key)).items()}


@pytest.mark.parametrize("data", [DATA, SECOND, THIRD, WITH_TABLE, SIGNED], ids=["1", "2", "3", "table", "signed"])
def test_nothing_is_lost_when_saved_again(data):
    saved = json.loads(project_file.encode(project_file.decode(data, "old")))
    assert values_of(json.loads(data)["project"]).items() <= values_of(saved["project"]).items()


def test_version_1_means_what_it_meant():
    project = project_file.decode(DATA, "v1")
    spring, autumn = project.cycles
    logged, turned, typed, _fourth, disabled, planned = spring.runs
    assert (project.title, spring.date, autumn.heights["007"]) == (
        "Міст & <bridge>",
        datetime.date(2026, 3, 1),
        100.998,
    )
    assert (logged.reversed, logged.stations[1].original.foresights[0].value_m) == (True, 2.1)
    assert logged.stations[0].dh_m == pytest.approx(0.5)
    assert (turned.start, turned.original.start, turned.reason) == ("007", "B", "booked backwards")
    assert (disabled.enabled, planned.dh_m, spring.deleted[0].end) == (False, None, "C")
    # Left out of the file, so these are the format's defaults.
    assert (typed.enabled, typed.reversed, typed.class_name, typed.sigma_m) == (True, False, None, None)
    assert project.settings.find_class().loop.steep.root_km_m == 0.005
    assert project.site_plan.image.startswith(b"\x89PNG")
    assert len(analyze(project, 0).network.runs) == 4


def test_version_1_gets_the_default_datum_and_its_free_heights_are_not_judged():
    tree = json.loads(DATA)
    tree["project"]["marks"]["Q"] = {"height_m": 5.0}
    project = project_file.decode(json.dumps(tree).encode(), "v1")
    assert (project.marks["Q"].rough, project.monitoring.datum) == (True, "auto")
    assert list(project.monitoring.stable) == tree["project"]["monitoring"]["stable"] != []


def test_version_2_means_what_it_meant():
    project = project_file.decode(SECOND, "v2")
    mark, winter, watched = project.marks["TBM"], project.cycles[2], project.monitoring
    assert (mark.rough, mark.ends_only, mark.description) == (True, True, "nail in kerb")
    assert (winter.left_out, winter.note, winter.reset, winter.destroyed) == (True, "frost", ("007",), ("B",))
    assert (watched.datum, watched.tilt_one_in, watched.structures[0].marks) == ("group", 500, ("007", "B"))
    assert (project.cycles[0].lines[0].end_height_m, project.settings.find_class().standard) == (100.75, "Office")
    # Left out of the file, so these are the format's defaults.
    assert (project.cycles[0].left_out, project.cycles[0].reset) == (False, ())


@pytest.mark.parametrize("data", [DATA, SECOND], ids=["1", "2"])
def test_older_versions_open_without_decisions_and_are_saved_as_version_3(data):
    project = project_file.decode(data, "old")
    assert not project.decisions
    assert not any(cycle.decisions for cycle in project.cycles)
    assert not any(mark.original for mark in project.marks.values())
    assert json.loads(project_file.encode(project))["version"] == 3


def test_version_3_means_what_it_meant():
    project = project_file.decode(THIRD, "v3")
    answered, accepted = project.cycles[0].decisions
    assert (answered.answer, str(answered.outcome), project.decisions[0].kind) == (
        "superseded",
        "Yes, leave it out",
        "fixed",
    )
    assert (project.marks["A"].original.height_m, project.marks["B"].original.sigma_m) == (100.0, 0.002)
    verdict = analyze(project).verdict  # the saved key and digest still fit the remark
    assert (verdict.state, [finding.decision for finding in verdict.accepted]) == ("accept", [accepted])


def test_the_table_of_version_3_is_read_again_and_its_question_answered():
    project = project_file.decode(WITH_TABLE, "v3")
    (source,) = project.cycles[0].sources
    assert [(run.dh_m, run.length_m) for run in project.all_runs()] == [(1.204, 310), (-0.531, 220)]
    answered = kept_tables.answer(project, 0, source, source.questions[0], "not-data")
    assert [(run.dh_m, run.length_m) for run in answered.all_runs()] == [(1.204, None), (-0.531, None)]


def test_the_title_block_and_the_confirmation_of_version_3_mean_what_they_meant():
    project = project_file.decode(SIGNED, "v3")
    facts = dict(build_report(project, 0).facts)
    assert (facts["Client"], facts["Job number"], facts["Height datum"]) == ("Port", "26-114", "EVRF2019")
    assert facts["Limits"] == "checked against the standard by the office on 2026-12-01"
    assert (project.report.conclusion, project.report.height_decimals) == ("Fit for use.\nПридатні.", 4)
    assert project.marks["A"].lonlat == (30.5, 50.45)


@pytest.mark.parametrize("data", [DATA, SECOND], ids=["1", "2"])
def test_it_prints(data):
    report = build_report(project_file.decode(data, "old"), 0, list(section_titles()))
    assert {"book", "heights", "changes", "settlement", "traverse", "footings"} <= {s.key for s in report.sections}
