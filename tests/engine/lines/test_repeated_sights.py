"""Two sights on one point close a polygon with the stations between them."""

import pytest
from msgspec.structs import replace

from levelgui.engine.analysis import analyze
from levelgui.formats.reading import read_content
from levelgui.model.edits.files import add_files
from tests.support import SHARED, needs_shared, project_of, under


def book(sights, count=6):
    """A level loop from BM with sights of 20 m. `sights` holds, by station, how much too high it finds W."""
    rows = ["point,backsight,intermediate,foresight,back_distance,fore_distance"]
    for station in range(count):
        rows.append(f"T{station},1.5,,1.5,20,20" if station else "BM,1.5,,,20,")
        rows += [f"W,,{1.2 - sights[station]:.5f},,,"] if station in sights else []
    return "\n".join([*rows, "BM,,,1.5,,20"])


def misclosures(name, *books, turning_points="T*"):
    project = under(project_of([], {"BM": 10.0}, turning_points=turning_points), name)
    contents = [replace(read_content(text.encode(), f"{i}.csv"), keep_repeats=True) for i, text in enumerate(books)]
    return [
        (found.misclosure_m, found.allowed_m) for found in analyze(add_files(project, 0, contents)).sight_misclosures
    ]


@pytest.mark.parametrize("turning_points", ["T*", "none"])
@pytest.mark.parametrize(("other", "stations"), [(1, 2), (3, 4), (5, 2)])  # the last is next to the first, over BM
@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("GKINP II", lambda n: 0.005 * (0.04 * n) ** 0.5),
        ("GOST 24846 II", lambda n: 0.0005 * n**0.5),
        ("II", lambda n: 3.3 * 0.0003 * n**0.5),
    ],
)
def test_the_limit_is_that_of_the_polygon(name, limit, other, stations, turning_points):
    def found(gap):
        return misclosures(name, book({0: 0, other: gap}), turning_points=turning_points)

    assert found(0.003) == [pytest.approx((0.003, limit(stations)))]
    assert found(limit(stations) - 0.00002) == []


def test_sights_from_two_lines_close_over_the_mark_that_they_share():
    """Out 60 m to one set-up and 100 m to the other, and two sights of 20 m."""
    found = misclosures("GKINP II", book({1: 0}), book({2: 0.004}, count=7))
    assert found == [pytest.approx((0.004, 0.005 * 0.2**0.5))]


@needs_shared
def test_the_marks_that_vary_in_the_real_week_are_named(cli):
    result = cli.json("analyze", *sorted(SHARED.glob("logs/m5/cz_22030?.DAT")), "--class", "GKINP II")
    assert all(name in result["verdict"]["text"] for name in ("B04", "B05"))
    assert not any(name in result["verdict"]["text"] for name in ("F4", "B01", "B02", "B08"))
