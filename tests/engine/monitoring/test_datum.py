import csv
import datetime
import io
import itertools
import math
import random
import re

import numpy as np
import pytest
from msgspec.structs import replace
from PIL import Image

from levelgui.engine.monitoring import compare, differentials, judge_settlement
from levelgui.formats.batch import dates_in_names
from levelgui.model import Cycle, InputError, Mark, Project
from levelgui.model.project import SitePlan
from levelgui.model.studies import Monitoring, Structure
from levelgui.report.document import Figure, Path, Plot
from levelgui.report.render import render_text
from levelgui.report.studies import settlement_blocks, settlement_message, word_settlement
from tests.engine.monitoring.test_displacements import PAIRS, cycles_of
from tests.support import SHARED, needs_shared

NAMES = sorted({name for pair in PAIRS for name in pair})
BLOCK = {name: -0.032 for name in NAMES if not name.startswith("P0")}


def held(project, *names):
    return replace(project, marks=dict.fromkeys(names, Mark("fixed", 50.0)))


def tables(*heights, marks=None, **watched):
    cycles = tuple(Cycle(str(i + 1), datetime.date(2020 + i, 1, 1), heights=h) for i, h in enumerate(heights))
    return Project(cycles=cycles, marks=marks or {}, monitoring=Monitoring(**watched))


def totals(found):
    return dict(zip(found.names, found.displacement[:, -1], strict=True))


def verdict(project):
    found = compare(project)
    return settlement_message(found, found.last, judge_settlement(found, found.last))


def open_findings(project):
    found = compare(project)
    return " ".join(word_settlement(found, finding).text for finding in judge_settlement(found, found.last).open)


@pytest.mark.parametrize("benchmarks", [("P0_0",), ("P0_0", "P0_3")])
def test_even_settlement_is_measured_against_benchmarks(benchmarks):
    project = held(cycles_of([{}, BLOCK], sigma=0, alarm_m=0.02), *benchmarks)
    found = compare(project)
    assert totals(found) == pytest.approx(dict.fromkeys(NAMES, 0) | BLOCK, abs=1e-9)
    assert found.heights[:, 1] == pytest.approx(50 + found.displacement[:, 1])
    assert verdict(project).title == "Alarm"
    assert ("unchecked" in open_findings(project)) == (len(benchmarks) == 1)


def test_a_moved_benchmark_is_taken_out_and_is_not_held_against_its_cycle():
    found = compare(held(cycles_of([{}, {"P3_3": -0.009}], sigma=0), "P0_0", "P0_3", "P3_3"))
    assert found.stable == {"P0_0", "P0_3"}
    assert found.datum.shift == pytest.approx([0, 0.003], abs=1e-9)
    assert found.checks[1].state == "accept"


def test_heights_as_given_hang_on_all_the_known_ones():
    found = compare(held(cycles_of([{}, {"P3_3": -0.009}], sigma=0, datum="given"), "P0_0", "P0_3", "P3_3"))
    assert totals(found)["P1_1"] == pytest.approx(0.003)
    with pytest.raises(InputError, match="needs a benchmark"):
        compare(cycles_of([{}, {}], datum="benchmarks"))


@pytest.mark.parametrize(
    ("project", "said"),
    [
        (cycles_of([{}, dict.fromkeys(NAMES, -0.03)], sigma=0, alarm_m=0.02), "only relative"),
        (held(cycles_of([{}, {}], sigma=0), "P0_0"), "unchecked"),
        (held(cycles_of([{}, {"P0_3": -0.005}], sigma=0, alarm_m=0.02), "P0_0", "P0_3"), "benchmarks disagree"),
        (
            cycles_of([{}, {}], routes=[["AB", "BC", "CD", "DE"], ["AB", "BC", "DE"]], sigma=0),
            "nothing ties these marks to the rest: D, E",
        ),
        (
            held(cycles_of([{}, {}], routes=[["AB", "BC", "CD"], ["AB", "CD"]], sigma=0), "A", "B"),
            "no run ties these marks to a stable one: C, D",
        ),
        (tables({"A": 1, "B": 2, "C": 3}, {"A": 3, "B": 5, "C": 1}), "probably mean different points"),
        (tables({"A": 1, "B": 2}, {"A": 1}, {"B": 2, "A": 1}, {"A": 1}), "says nothing of: B"),
        (tables({"A": 1, "B": 2}, {"A": 1, "B": 2}, tilt_one_in=500), "cannot be judged"),
        (tables({"A": 1, "M4": 2}, {"A": 1, "m4": 1.98}), "says nothing of: M4"),
        (tables({"A": 1}, {"A": 0.97}, {"A": 1}), "back where they started: A"),
    ],
)
def test_doubts_are_never_green(project, said):
    found = verdict(project)
    assert (found.title, found.severity) == ("Check", "warning")
    assert said in open_findings(project)


def test_the_same_measurements_twice_prove_nothing():
    project = held(cycles_of([{}, {}], sigma=0.0001), "P0_0", "P0_3")
    again = tuple(replace(run, id=run.id + 500) for run in project.cycles[0].runs)
    assert "exactly the same measurements" in verdict(project.with_cycle(1, runs=again)).detail


def test_a_table_beside_measured_cycles_keeps_its_settlement():
    project = held(cycles_of([{}], sigma=0), "P0_0", "P0_3")
    found = compare(replace(project, cycles=(*project.cycles, Cycle(heights=dict.fromkeys(BLOCK, 49.98)))))
    assert totals(found) == pytest.approx(dict.fromkeys(BLOCK, -0.02))


def test_marks_that_the_reference_does_not_tie_count_from_the_first_cycle_that_does():
    routes = [["AB", "CD"], ["AB", "BC", "CD"], ["AB", "BC", "CD"]]
    found = compare(held(cycles_of([{}, {}, {"C": -0.02, "D": -0.02}], routes=routes, sigma=0), "A", "B"))
    assert totals(found) == pytest.approx({"A": 0, "B": 0, "C": -0.02, "D": -0.02})
    with pytest.raises(InputError, match="No later cycle reaches the datum"):
        compare(cycles_of([{}, {}], routes=[["AB", "BC"], ["BC"]], stable=("A",)))


def test_a_mark_that_joined_late_can_make_the_worst_pair():
    found = compare(tables({"A": 1, "B": 2}, {"A": 1, "B": 2, "C": 3}, {"A": 1, "B": 1.999, "C": 2.98}))
    (worst,) = differentials(found, 2)
    assert (worst.pair.first, worst.pair.second, worst.change) == ("A", "C", pytest.approx(-0.02))


def test_a_cycle_to_redo_is_flagged_and_can_be_left_out():
    project = held(cycles_of([{}, {}, {}], sigma=0), "P0_0", "P0_3")
    runs = project.cycles[1].runs
    project = project.with_cycle(1, runs=(*runs[:9], replace(runs[9], dh_m=0.01), *runs[10:]))
    assert "The verdict on cycle 1 is Redo." in verdict(project).detail
    project = project.with_cycle(1, left_out=True)
    assert (verdict(project).title, verdict(project).severity) == ("No movement", "ok")
    assert compare(project).previous[0].tolist() == [-1, 0, 0]


def test_a_reset_mark_carries_its_total_over_and_a_destroyed_one_is_no_doubt():
    project = tables({"A": 1, "B": 2}, {"A": 0.996, "B": 2}, {"A": 1.25}, {"A": 1.247}, alarm_m=0.02)
    project = project.with_cycle(2, reset=("A",), destroyed=("B",))
    found = compare(project)
    assert found.displacement[0] == pytest.approx([0, -0.004, -0.004, -0.007])
    assert (found.heights[0, 3], found.velocity[0, 3]) == pytest.approx((1.247, -0.003 * 365.25 / 365))
    assert verdict(project).title == "Within limits"
    assert re.search(r"B .*destroyed", render_text(settlement_blocks(found)))


def test_a_sudden_step_passes_a_rate_limit_that_the_long_term_rate_does_not():
    project = tables(*[{"A": 1.0}] * 6, {"A": 0.99}, alarm_per_year_m=0.005)
    assert compare(project).level[0].tolist() == [0] * 6 + [2]


def test_the_worst_pair_against_brute_force_and_its_limit():
    rng = random.Random(3)
    places = {f"M{i}": (7.0 * i, rng.uniform(0, 40)) for i in range(12)}
    sunk = {name: -rng.uniform(0, 0.03) for name in places}
    marks = {name: Mark(east_m=x, north_m=y) for name, (x, y) in places.items()}
    wing = tuple(places)[:6]
    project = tables(dict.fromkeys(places, 0.0), sunk, marks=marks, structures=(Structure("Wing", wing),))
    for found, own in zip(differentials(compare(project), 1), (wing, tuple(places)[6:]), strict=True):
        worst = max(abs(sunk[a] - sunk[b]) / math.dist(places[a], places[b]) for a, b in itertools.combinations(own, 2))
        assert abs(found.tilt) == pytest.approx(worst)
        assert (found.exceeds(1.01 / worst), found.exceeds(0.99 / worst)) == (True, False)


def test_the_statement_as_of_an_earlier_cycle_knows_nothing_later():
    names = [f"M{i}" for i in range(20)]
    project = tables(*(dict.fromkeys(names, h) for h in (10, 9.996, 9.9123)), alarm_m=0.02, conclusion="<b>Sound</b>")
    blocks = settlement_blocks(compare(project), 1)
    text = render_text(blocks)
    assert ("Within limits" in text, "<b>Sound</b>" in text, "alarm at 20.0 mm" in text) == (True, True, True)
    assert ("9.9123" in text, "2022" in text) == (False, False)
    curves = {s.name: len(s.x) for block in blocks if isinstance(block, Plot) for s in block.chart.series}
    assert curves == dict.fromkeys(names, 2)


def test_contours_of_a_tilted_slab_are_straight_and_the_site_plan_lies_under_its_marks():
    places = {"A": (0, 0), "B": (40, 0), "C": (40, 20), "D": (0, 20)}
    marks = {name: Mark(east_m=x, north_m=y) for name, (x, y) in places.items()}
    project = tables(dict.fromkeys(places, 0.0), {n: -0.001 - x / 4000 for n, (x, _y) in places.items()}, marks=marks)
    Image.new("RGB", (20, 20), "black").save(picture := io.BytesIO(), "PNG")
    project = replace(project, site_plan=SitePlan(picture.getvalue(), 0, 20, 20, 1.0))  # the western half
    (figure,) = (block for block in settlement_blocks(compare(project)) if isinstance(block, Figure))
    # The marks span 45 to 445 on the page, and −2 mm lies a tenth of the way.
    across = {round(x) for shape in figure.shapes if isinstance(shape, Path) for x, _y in shape.points}
    assert across == {85, 165, 245, 325, 405}
    ground = Image.open(io.BytesIO(figure.ground))
    assert [ground.getpixel((3 * x, ground.height // 2))[0] for x in (40, 50, 240, 250)] == [255, 0, 0, 255]


@pytest.mark.parametrize(
    ("names", "dates"),
    [
        (["cz_220302.DAT", "cz_220307.DAT"], ["2022-03-02", "2022-03-07"]),
        (["150321.gsi", "120621.gsi"], ["2021-03-15", "2021-06-12"]),
        (["2021-06-16.gsi", "job 999999.gsi"], ["2021-06-16", "None"]),
    ],
)
def test_dates_in_names(names, dates):
    assert list(map(str, dates_in_names(names))) == dates


@needs_shared
def test_the_real_table_gives_its_own_differences(cli):
    path = SHARED / "logs/table/settlement_heights_by_cycle.csv"
    _heading, *rows = csv.reader(path.read_text().splitlines())
    expected = {(r[0], i): (float(h) - float(r[1])) * 1e3 for r in rows for i, h in enumerate(r[1:]) if h and i}
    found = {(row["point"], row["cycle"]): row["displacement_mm"] for row in cli.json("compare", path)["displacements"]}
    assert found == pytest.approx(expected, abs=1e-6)


@needs_shared
def test_real_pins_read_from_two_setups_against_a_reduction_of_the_readings(cli):
    def reduced(path):
        setups = []
        for text in path.read_text().splitlines():
            if reading := re.search(r" 33([123])\..8\+(\d+)", text):
                setups += [{}] * (reading[1] == "1")
                setups[-1][int(text.split()[0][-4:])] = int(reading[2]) / 100
        first, second = setups[-2:]
        between = np.mean([first[pin] - second[pin] for pin in first.keys() & second.keys()])
        both = [first, {pin: value + between for pin, value in second.items()}]
        return {pin: first[1] - np.mean([s[pin] for s in both if pin in s]) for pin in range(1, 22)}

    files = [SHARED / f"logs/gsi16/boya_{date}_ls15.GSI" for date in ("2018-12-06", "2021-06-16")]
    before, after = map(reduced, files)
    result = cli.json("compare", *files, "--stable", "1")
    found = {int(row["point"]): row["displacement_mm"] for row in result["displacements"]}
    assert found == pytest.approx({pin: after[pin] - before[pin] for pin in before}, abs=0.1)
