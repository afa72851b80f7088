"""The four laws of the verdict, on generated surveys."""

from collections import Counter

import pytest

from levelgui.drawing.placement import place
from levelgui.drawing.sketch import Sketch
from levelgui.engine import findings
from levelgui.engine.analysis import analyze
from levelgui.engine.judging import OF_FAILING_POLYGONS
from levelgui.formats import project_file
from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.project import change_settings, place_marks
from levelgui.model.edits.runs import change_runs
from levelgui.report.contents import build_report
from levelgui.report.render import render_text
from levelgui.report.scheme import meshes_of
from tests.surveys import STANDARDS, Survey

SEEDS = range(120)
RANK = {"accept": 0, "check": 1, "redo": 2}


def decided(project, rng=None):
    """With every question answered, by its first answer or at random, and then every remark accepted."""
    while question := next((f for f in analyze(project).verdict.open if f.answers), None):
        project = findings.answer(project, question, (rng.choice(question.answers) if rng else question.answers[0]).key)
    for finding in analyze(project).verdict.open:
        project = findings.accept(project, finding, "seen", "QA") if finding.is_remark else project
    return project


def text_of(project, *sections):
    report = build_report(project, 0, sections)
    return " ".join(render_text([block for section in report.sections for block in section.blocks]).split())


def heights(analysis):
    marks = dict(zip(analysis.network.names, analysis.adjustment.heights.tolist(), strict=True))
    return {name: height for name, height in marks.items() if "@" not in name} | {
        point.name: point.height_m for point in analysis.sighted if not point.doubtful
    }


def test_the_surveys_are_of_every_sort():
    verdicts = [analyze(Survey(seed).project()).verdict for seed in SEEDS]
    assert min(Counter(verdict.state for verdict in verdicts).values()) >= 15
    kinds = {finding.kind for verdict in verdicts for finding in verdict.findings}
    assert {"suspect", "section", "polygons", "rerun", "field_limit", "sights", "chance_polygons"} <= kinds


@pytest.mark.parametrize("means", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_under_accept_no_limit_is_broken_except_by_an_accepted_remark(seed, means):
    project = decided(change_settings(Survey(seed, STANDARDS).project(), mean_forward_back=means))
    analysis = analyze(project)
    assert analysis.verdict.state != "check"  # it always has a way out
    if analysis.verdict.state == "redo":
        return
    accepted = {finding.kind for finding in analysis.verdict.accepted}
    sketch = Sketch(project.mark_names(0), project.cycles[0].runs, place(project, 0))
    text = text_of(project, "verdict", "book", "field", "pairs", "polygons")
    if "wider_polygons" not in accepted:
        assert "FAILS" not in text
        assert not any(mesh.fails for mesh in meshes_of(sketch, analysis))
    assert "FAILS" not in text_of(project, "book", "pairs")
    covered = [breach for f in analysis.verdict.accepted if f.kind == "field_limit" for breach in f.subject]
    assert len(covered) == len(analysis.field.breaches)
    assert text.startswith("Accept, with" if accepted else "Accept.")


@pytest.mark.parametrize("seed", SEEDS)
def test_order_direction_and_display_unit_change_neither_heights_nor_verdict(seed):
    survey = Survey(seed)
    first, second = analyze(survey.project()), analyze(change_settings(survey.rewritten(), unit="ft"))
    assert heights(second) == pytest.approx(heights(first), abs=1e-8)
    assert second.verdict.state == first.verdict.state


@pytest.mark.parametrize("seed", SEEDS)
def test_averaging_hides_no_failure(seed):
    survey = Survey(seed)
    single, means = (analyze(change_settings(survey.project(), mean_forward_back=flag)) for flag in (False, True))
    assert RANK[means.verdict.state] >= RANK[single.verdict.state]
    told, to_redo = {f.id for f in means.verdict.open}, [set(f.runs) for f in means.verdict.open if f.level == "redo"]
    for finding in single.verdict.open:
        assert finding.id in told or (finding.runs and any(runs >= set(finding.runs) for runs in to_redo))
    if single.polygons.failing and means.verdict.state == "accept":
        assert means.verdict.of_kind(*OF_FAILING_POLYGONS)
    rewritten = analyze(change_settings(survey.rewritten(), mean_forward_back=True))
    assert heights(rewritten) == pytest.approx(heights(means), abs=1e-8)


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_every_reading_and_every_named_point_is_used_or_listed_with_the_reason(seed):
    survey = Survey(seed)
    project = survey.project()
    off = [run.id for run in project.cycles[0].runs if survey.rng.random() < 0.25]
    project = change_runs(project, off, enabled=False, reason="windy")
    analysis, edits = analyze(project), text_of(project, "changes")
    said = " ".join(map(str, analysis.notices))

    asked = {run_id for question in analysis.questions for run_id in question.runs}
    adjusted = set(analysis.own_ids(analysis.network.runs))
    for run in project.cycles[0].runs:
        assert run.id in adjusted or run.id in asked or f"{run.label} disabled" in edits

    stations = [station for content in survey.files for _line, own in content.lines for station in own]
    named = {*survey.heights, *survey.marks, *(sight.point for s in stations for sight in s.intermediates)}
    with_height = {*analysis.network.names, *(point.name.partition("@")[0] for point in analysis.sighted)}
    assert [name for name in named - with_height if name not in said] == []


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_what_was_saved_opens(seed):
    survey = Survey(seed)
    project, rng = survey.project(), survey.rng
    for name in rng.sample(list(survey.heights), 2):  # coordinates, with a decimal sign that may have slipped
        north = rng.uniform(5.5e6, 5.5001e6) * rng.choice([1, 100])
        project = change_mark(project, name, east_m=rng.uniform(4e5, 4.001e5), north_m=north)
        project = place_marks(project, place(project, 0), pinned=False)
    name, mark = next(iter(survey.marks.items()))
    project = decided(change_mark(project, name, height_m=mark.height_m + 0.0002, reason="new catalogue"), rng)
    reopened = project_file.decode(project_file.encode(project), "p.lvl")
    assert reopened == project
    assert analyze(reopened).verdict.state == analyze(project).verdict.state != "check"
