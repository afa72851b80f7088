"""Files of every released format version open whole. The fixtures never change."""

import datetime
import json
from pathlib import Path

import pytest

from levelgui.engine.analysis import analyze
from levelgui.formats import project_file
from levelgui.report.contents import build_report, section_titles

DATA = (Path(__file__).parents[1] / "fixtures" / "version-1.lvl").read_bytes()


def values_of(tree, path=()):
    if not isinstance(tree, dict | list):
        return {path: tree}
    items = tree.items() if isinstance(tree, dict) else enumerate(tree)
    return {at: value for key, item in items for at, value in values_of(item, (*path, key)).items()}


def test_version_1_loses_nothing_when_saved_again():
    saved = json.loads(project_file.encode(project_file.decode(DATA, "v1")))
    assert values_of(json.loads(DATA)["project"]).items() <= values_of(saved["project"]).items()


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


def test_version_1_prints():
    report = build_report(project_file.decode(DATA, "v1"), 0, list(section_titles()))
    assert {"book", "heights", "changes", "settlement", "traverse", "footings"} <= {s.key for s in report.sections}
