"""Field checks, tolerances and corrections against hand calculation."""

import pytest
from msgspec.structs import replace

from levelgui.engine.analysis import analyze
from levelgui.formats.reading import read_content
from levelgui.model import Corrections, InputError, Mark, Project, Reading, Station, Tolerance
from levelgui.model.edits.files import add_files
from levelgui.model.edits.project import choose_class, with_class
from levelgui.model.edits.runs import change_runs, reverse_runs
from levelgui.model.edits.stations import add_station
from levelgui.model.look_alikes import look_alikes
from levelgui.model.presets import find_class, presets
from levelgui.report.document import class_source, parse_tolerance, tolerance_text
from tests.formats.samples import M5_LINE, m5
from tests.support import correlated, gsi_line, gsi_rows, project_of, random_project


def in_class(project, name):
    return choose_class(project, find_class(project, name))


def booked(*stations, **settings):
    """Stations as (backsights, foresights, back distance, fore distance), along one run from A to B."""
    project = project_of([], turning_points="numeric", **settings)
    points = ["A", *map(str, range(1, len(stations))), "B"]
    for back, fore, (backs, fores, to_back, to_fore) in zip(points, points[1:], stations, strict=False):
        station = Station(
            back, fore, tuple(Reading(v, to_back) for v in backs), tuple(Reading(v, to_fore) for v in fores)
        )
        project = add_station(project, 0, station)
    return project


def test_each_limit_of_a_class():
    project = booked(
        ([1.5, 1.5], [1.2, 1.2], 50, 49.5), ([1.5, 1.5006], [0.7, 0.7], 51, 50.2), ([-0.5], [1.0], 20, 20.4)
    )
    found = {(b.kind, b.station): b.value_m for b in analyze(in_class(project, "GKINP I")).field.breaches}
    expected = {"long_sight": 51, "imbalance": 0.8, "difference": -0.0006, "low_reading": 0.7, "summed_imbalance": 1.3}
    assert found == pytest.approx({(kind, 1): value for kind, value in expected.items()})
    assert not analyze(project).field.breaches


@pytest.mark.parametrize(
    ("name", "stations", "length", "mountains", "tolerance_mm"),
    [
        ("GKINP III", 20, 2000, False, 20),
        ("GOST 24846 II", 8, 100, False, 2),
        ("GKINP technical", 50, 2000, False, 100),
        ("GKINP technical", 72, 2000, False, 120),
        ("GB 3", 20, 2000, True, 30),
        ("GKINP III", 8, None, False, 2 * 1.58 * 4),
    ],
)
def test_polygon_tolerances(name, stations, length, mountains, tolerance_mm):
    project = project_of(
        [("A", "B", 0, stations, length), ("B", "C", 0, stations, length)], {"A": 0, "C": 0}, mountains=mountains
    )
    analysis = analyze(in_class(project, name))
    assert analysis.polygons.tolerance * 1e3 == pytest.approx([tolerance_mm])
    assert any("lack the length" in str(notice) for notice in analysis.notices) == (length is None)


def test_classes_in_one_polygon_add_in_quadrature():
    project = in_class(project_of([("A", "B", 0, 9, 1000)] * 2), "GKINP I")
    project = change_runs(with_class(project, find_class(project, "GB 2 digital")), [2], class_name="GB 2 digital")
    assert analyze(project).polygons.tolerance == pytest.approx([0.005])


@pytest.mark.parametrize(
    ("name", "length", "discrepancy_mm", "fails"),
    [
        ("AdV first order", 4000, 4.9, False),
        ("AdV first order", 4000, -1.1, True),
        ("GB 2 digital", 20, 1.2, False),
        ("GB 2 digital", 20, 1.3, True),
    ],
)
def test_forward_and_back(name, length, discrepancy_mm, fails):
    analysis = analyze(
        in_class(project_of([("A", "B", 1, 2, length), ("B", "A", discrepancy_mm / 1e3 - 1, 2, length)]), name)
    )
    assert [breach.kind for breach in analysis.field.breaches] == ["forward_back"] * 2 * fails


def test_means_and_error_per_km():
    rows = [
        ("A", "B", 1.002, 4, 1000),
        ("B", "A", -1.0, 4, 1000),
        ("B", "C", 1.0, 4, 4000),
        ("C", "B", -1.004, 4, 4000),
        ("A", "C", 2, 4),
    ]
    single, means = (analyze(project_of(rows, {"A": 0}, mean_forward_back=flag)) for flag in (False, True))
    assert single.field.error_per_km_m == pytest.approx(0.001)  # ½·√((4/1 + 16/4)/2) mm
    assert [run.dh_m for run in means.network.runs] == pytest.approx([1.001, 1.002, 2])
    assert means.adjustment.heights == pytest.approx(single.adjustment.heights)
    assert (single.adjustment.freedom, means.adjustment.freedom) == (3, 1)


@pytest.mark.parametrize(
    ("chosen", "kind", "mm"),
    [
        ({"scale_ppm": 20}, "scale", 0.04),
        ({"expansion_ppm": 10, "reference_c": 15}, "temperature", 0.4),
        ({"collimation_arcsec": 10}, "collimation", -40 * 10 / 206.265),
        ({"curvature": True}, "curvature", -(60**2 - 20**2) / 12742),
        ({"refraction": 0.13}, "refraction", 0.13 * (60**2 - 20**2) / 12742),
    ],
)
def test_corrections(chosen, kind, mm):
    project = booked(([2.5], [0.5], 60, 20), corrections=Corrections(**chosen)).with_cycle(0, temperature_c=35)
    project = replace(project, marks={"A": Mark("fixed", 0)})
    for version in (project, reverse_runs(project, [1])):
        analysis = analyze(version)
        assert list(analysis.corrections.by_kind) == [kind]
        assert (analysis.adjustment.heights[analysis.network.index["B"]] - 2) * 1e3 == pytest.approx(mm, abs=1e-5)


def test_curvature_is_never_applied_twice():
    log = gsi_rows(*gsi_line("AB", [0.3]))
    texts = (log, log.replace("331..8", "331.28"), M5_LINE, m5("Curva ON/Refract OFF") + "\n" + M5_LINE)
    empty = project_of([], corrections=Corrections(curvature=True, refraction=0.13))
    kinds = [
        set(analyze(add_files(empty, 0, [read_content(text.encode(), "f")])).corrections.by_kind) for text in texts
    ]
    assert kinds == [{"curvature", "refraction"}, {"refraction"}] * 2


def test_normal_orthometric_correction():
    # The classical -0.005288·sin 2φ·H·Δφ: one minute northwards at 45° and 1000 m gives -1.54 mm.
    marks = {"A": Mark("fixed", 1000, latitude_deg=45), "B": Mark(latitude_deg=45 + 1 / 60)}
    analysis = analyze(
        project_of([("A", "B", 0, 4), ("B", "C", 0, 4)], marks, corrections=Corrections(orthometric=True))
    )
    assert analysis.corrections.totals == pytest.approx({1: -0.001538}, abs=2e-6)
    assert any("B → C" in str(notice) for notice in analysis.notices)


def test_reversing_a_correlated_run_changes_no_height():
    project = correlated(random_project(9, marks=4, roles=("fixed",)), 1)
    before, after = analyze(project), analyze(reverse_runs(project, [2]))
    assert before.adjustment.freedom
    assert after.adjustment.square_sum == pytest.approx(before.adjustment.square_sum)


def test_presets_say_where_they_come_from_and_can_be_typed():
    assert parse_tolerance("2 + 5 sqrt(L)") == Tolerance(0.005, constant_m=0.002)
    with pytest.raises(InputError):
        parse_tolerance("5L")
    for preset in presets():
        assert "not been checked against the official text" in class_source(preset)
        for tolerance in filter(None, (preset.loop, preset.forward_back)):
            assert parse_tolerance(tolerance_text(tolerance)) == replace(
                tolerance, steep=None, steep_above=None, least_length_m=0
            )
    assert len(in_class(Project(), "gkinp iv").settings.classes) == 4


def test_look_alikes():
    names = ["RP1", "rp1", "Rp-01", "Рп1", "RP10", "M2", "М2", "1-2", "12", "007", "7"]
    assert look_alikes(names) == (("RP1", "rp1", "Rp-01", "Рп1"), ("M2", "М2"), ("007", "7"))


def test_feet_on_the_command_line(cli, write):
    status, out, _err = cli(
        "analyze", write("from,to,dh_m,stations\nA,B,0.3048,1\n"), "--fix", "A=3.048", "--display", "ft"
    )
    assert status == 0
    assert "Height, ft" in out
    assert "11.00000" in out
