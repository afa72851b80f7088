import pytest

from levelgui.formats import project_file
from levelgui.model import InputError, Mark, Project, Reading, Station
from levelgui.model.edits import marks, runs, stations
from levelgui.paths import example_project
from levelgui.report.network.changes import all_changes
from tests.support import project_of

EXAMPLE = project_file.decode(example_project().read_bytes(), "example")
FIRST = EXAMPLE.cycles[0].runs[0]


def first(project):
    return project.cycles[0].runs[0]


def test_a_station_edit_moves_its_run_and_keeps_the_original():
    (old,) = FIRST.stations[1].backsights
    new = Reading(old.value_m + 0.01, old.distance_m, old.row)
    edited = stations.change_station(EXAMPLE, FIRST.id, 1, backsights=(new,), reason="misread")
    assert first(edited).dh_m == pytest.approx(FIRST.dh_m + 0.01)
    assert first(edited).stations[1].original == FIRST.stations[1]
    (change,) = all_changes(edited, edited.cycles[0])
    assert (change.what, float(change.before), change.reason) == ("Backsight, m", old.value_m, "misread")
    assert stations.change_station(edited, FIRST.id, 1, backsights=(old,), reason="") == EXAMPLE

    turned = stations.change_station(runs.reverse_runs(EXAMPLE, [FIRST.id]), FIRST.id, 1, backsights=(new,))
    assert (first(turned).start, first(turned).dh_m) == (FIRST.end, pytest.approx(-FIRST.dh_m - 0.01))
    assert first(stations.restore_runs(turned, [FIRST.id])) == FIRST


def test_disabled_and_deleted_runs_are_listed():
    edited = runs.delete_runs(runs.change_runs(EXAMPLE, [1], enabled=False), [2])
    assert [change.what for change in all_changes(edited, edited.cycles[0])] == ["disabled", "deleted"]


def test_splitting_loses_nothing():
    a, b = stations.split_at_station(EXAMPLE, FIRST.id, 0, "N").cycles[0].runs[:2]
    assert (a.end, b.start, a.station_count, b.station_count) == ("N", "N", 1, 3)
    assert a.dh_m + b.dh_m == pytest.approx(FIRST.dh_m)
    a, b = runs.split_run(project_of([("A", "B", 1.0, 8, 400, 0.002)]), 1, "N", 0.3, 0.25).cycles[0].runs
    assert (a.dh_m, b.dh_m, a.station_count, b.length_m) == (0.3, 0.7, 2, 300)
    assert a.sigma_m**2 + b.sigma_m**2 == pytest.approx(0.002**2)


def test_renaming_never_merges_unasked():
    project = project_of([("A", "B", 1), ("b", "C", 1)], {"b": 5, "B": Mark(east_m=1, north_m=2)})
    with pytest.raises(InputError, match="Merge"):
        marks.rename_mark(project, "b", "B")
    merged = marks.rename_mark(project, "b", "B", merge=True)
    assert merged.mark_names(0) == ["A", "B", "C"]
    assert merged.marks == {"B": Mark("fixed", 5, None, 1, 2)}


def test_a_mark_renamed_to_a_number_does_not_catch_turning_points():
    renamed = marks.change_mark(marks.rename_mark(EXAMPLE, "D", "2"), "far away")
    assert len(renamed.cycles[0].runs) == len(EXAMPLE.cycles[0].runs)


def test_typed_stations_make_lines_and_runs():
    project = Project(settings=project_of([], turning_points="numeric").settings)
    for back, fore in ("A1", "12", "2B", "CD"):
        project = stations.add_station(project, 0, Station(back, fore, (Reading(1.5),), (Reading(1.25),)))
    assert [(run.label, run.dh_m) for run in project.cycles[0].runs] == [("A → B", 0.75), ("C → D", 0.25)]
    with pytest.raises(InputError, match="imported"):
        stations.delete_stations(EXAMPLE, {FIRST.id: [0]})


def test_a_reversed_run_keeps_its_sign_whatever_its_ends_are_called():
    turned = runs.reverse_runs(runs.change_runs(EXAMPLE, [1], start="H"), [1])
    edited = stations.change_station(
        turned, 1, 0, backsights=(Reading(FIRST.stations[0].backsights[0].value_m + 0.001),)
    )
    assert (first(edited).label, first(edited).dh_m) == ("A → H", pytest.approx(-FIRST.dh_m - 0.001))
    a, b = stations.split_at_station(turned, 1, 0, "N").cycles[0].runs[:2]
    assert (a.label, b.label, a.dh_m + b.dh_m) == ("N → H", "A → N", pytest.approx(-FIRST.dh_m))


def test_restoring_a_run_does_not_undo_the_renaming_of_its_mark():
    edited = marks.rename_mark(runs.change_runs(EXAMPLE, [1], start="H", dh_m=3.0), "A", "RP5")
    restored = first(stations.restore_runs(edited, [1]))
    assert (restored.label, restored.dh_m) == ("Rp1 → RP5", FIRST.dh_m)


def test_typing_over_a_booked_run_is_marked():
    project = stations.add_station(Project(), 0, Station("A", "B", (Reading(1.5),), (Reading(1.25),)))
    assert first(runs.change_runs(project, [1], dh_m=0.333)).original.dh_m == 0.25
