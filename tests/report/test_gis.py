"""GeoJSON, and longitude and latitude."""

import csv
import json

import pytest

from levelgui.model import InputError
from levelgui.model.values import parse_degrees

RUNS = "from,to,dh,stations\nA,B,0.5,1\nB,A,-0.5,1\n"
# The origin of UTM zone 36 N is at 33° E on the equator. One degree of the WGS 84 meridian from there is 110,574.389 m,
# and the zone's scale is 0.9996.
UTM = "point,east,north\nA,500000,0\nB,500000,110530.159\n"


@pytest.fixture
def export(cli, write, tmp_path):
    def export(control, *words):
        out = tmp_path / "out.geojson"
        status, said, err = cli("export", write(RUNS), "--control", write(control, "marks.csv"), *words, "-o", out)
        if status:
            return None, None, err
        tree = json.loads(out.read_bytes())
        places = [f["geometry"]["coordinates"] for f in tree["features"] if f["geometry"]["type"] == "Point"]
        return (
            [value for place in places for value in place],
            tree.get("crs", {}).get("properties", {}).get("name"),
            said,
        )

    return export


@pytest.mark.parametrize("display", ["m", "ft", "usft"])
def test_coordinates_are_in_the_unit_of_their_system_whatever_is_on_show(export, display):
    places, system, _said = export(UTM, "--epsg", 32636, "--display", display)
    assert (places, system) == ([500000, 0, 500000, 110530.159], "urn:ogc:def:crs:EPSG::32636")
    long_island = "point,east,north\nA,300000,60000\nB,301200,61200\n"  # EPSG 2263 is in feet of 1200/3937 m
    assert export(long_island, "--epsg", 2263, "--display", display)[0] == pytest.approx(
        [984250, 196850, 988187, 200787]
    )


def test_a_grid_is_turned_into_longitude_and_latitude_and_back(export):
    places, system, _said = export(UTM, "--epsg", 32636, "--lonlat")
    assert (places, system) == (pytest.approx([33, 0, 33, 1], abs=1e-7), None)
    places, _system, _said = export("point,latitude,longitude\nA,0,33\nB,1,33\n", "--epsg", 32636)
    assert places == pytest.approx([500000, 0, 500000, 110530.159], abs=2e-3)


@pytest.mark.parametrize(
    "control",
    [
        "point,lat,lon\nA,50.45,-30.5\nB,50.46,-30.51\n",
        "Name;Longitude;Latitude\nA;30°30′W;50°27′N\nB;30 30 36 W;50 27 36\n",
        "Пункт;Широта;Довгота\nA;50,45;-30,5\nB;50,46;-30,51\n",
    ],
)
def test_longitude_and_latitude_are_imported_and_exported(export, control):
    assert export(control, "--display", "ft")[:2] == (pytest.approx([-30.5, 50.45, -30.51, 50.46]), None)


def test_the_table_of_heights_ends_in_latitude_and_longitude(cli, write, tmp_path):
    marks = write("point,height,lat,lon\nA,10,50.45,30.5\n", "marks.csv")
    cli("export", write(RUNS), "--control", marks, "-o", tmp_path / "heights.csv")
    rows = list(csv.reader((tmp_path / "heights.csv").read_text("utf-8-sig").splitlines()))
    assert [float(cell) for cell in rows[1][-2:]] == [50.45, 30.5]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--epsg", 4326), "is in degrees"),
        (("--epsg", 1), "no coordinate system"),
        (("--epsg", 5703), "neither a map grid"),
        (("--lonlat",), "give the EPSG code"),
    ],
)
def test_no_file_names_a_system_that_its_coordinates_are_not_in(export, words, cause):
    places, _system, err = export(UTM, *words)
    assert (places, cause in err) == (None, True)


def test_marks_far_outside_their_system_are_named(export):
    assert "outside the area" in export("point,east,north\nA,5590000,324000\n", "--epsg", 32636)[2]
    assert "outside the area" not in export("point,east,north\nA,324000,5590000\n", "--epsg", 32636)[2]


@pytest.mark.parametrize("text", ["50°61′", "50.5°30′", "-50 S", "50 E", "5027.5", "north"])
def test_what_is_no_latitude_is_refused(text):
    with pytest.raises(InputError, match="not an angle"):
        parse_degrees(text, "NS")


@pytest.mark.parametrize(
    ("text", "degrees"), [("282.9", -77.1), ("30°31′12″ в.д.", 30.52), ("3 30 зх. д.", -3.5), (".45", 0.45)]
)
def test_longitudes_as_lists_give_them(text, degrees):
    assert parse_degrees(text, "EW") == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Long description", "bolt in wall"), ("Long name", "North pier"), ("lon", "n/a")]
)
def test_a_column_that_holds_no_longitudes_does_not_hold_up_the_heights(cli, write, heading, cell):
    marks = write(f"point,height,{heading}\nA,100.0,{cell}\n", "marks.csv")
    assert cli.json("analyze", write(RUNS), "--control", marks)["points"][1]["height_m"] == 100.5


def test_long_with_a_unit_is_still_a_length(cli, write):
    lines = cli.json("read", write("from,to,dh,Long (m)\nA,B,0.512,310\nB,C,0.25,220\nC,A,-0.761,405\n"))["lines"]
    assert [line["length_m"] for line in lines] == [310, 220, 405]


@pytest.mark.parametrize(("unit", "told"), [("m", True), ("ft", True), ("US ft", False)])
def test_a_change_of_unit_is_told(export, unit, told):
    control = f"point,east ({unit}),north ({unit})\nA,6500000.12,1850000.34\n"
    assert (f"were entered in {unit}," in export(control, "--epsg", 2229)[2]) == told


@pytest.mark.parametrize(("epsg", "told"), [(32636, False), (32635, True)])
def test_two_places_of_one_mark_must_agree(export, epsg, told):
    assert ("are far from" in export("point,east,north,lat,lon\nA,500000,0,0,33\n", "--epsg", epsg)[2]) == told


@pytest.mark.parametrize(
    ("headings", "cells", "place"),
    [
        ("lat (DD.MMSS),lon (DD.MMSS)", "50.2700,30.3112", [None, None]),
        ("latitude (N),longitude (W)", "40.7,74.0", [40.7, None]),
        ("latitude (N),longitude (E)", "40.7,74.0", [40.7, 74]),
        ("Latitude WGS84,Longitude WGS84", "40.7,74.0", [40.7, 74]),
        ("lat (DMS),lon (DMS)", "50 27 00,30 30 00", [50.45, 30.5]),
    ],
)
def test_a_heading_that_gives_the_figures_another_sense_is_asked_about(cli, write, headings, cells, place):
    read = cli.json("read", write(f"point,height,{headings}\nA,100,{cells}\n"))
    assert [read["points"][0][key] for key in ("latitude_deg", "longitude_deg")] == place
    assert any(finding["answers"] for finding in read["findings"]) == (None in place)


def test_an_ellipsoidal_height_is_no_benchmark(cli, write):
    for more, cells, height in (("", "", None), (",height", ",100.2", 100.2)):
        table = write(f"point,latitude,longitude,ellipsoidal height{more}\nA,50.45,30.52,125.3{cells}\n")
        assert cli.json("read", table)["points"][0]["height_m"] == height


def test_an_ellipsoidal_height_is_asked_about_if_the_list_has_no_other_height(cli, write, tmp_path):
    project, head = tmp_path / "job.lvl", "point,latitude,longitude,ellipsoidal height"
    both = cli.json("read", write(f"{head},height\nA,50.45,30.52,125.3,100.2\n"))
    assert not any(finding["answers"] for finding in both["findings"])
    cli("import", write(RUNS), "--control", write(f"{head}\nA,50.45,30.52,125.3\n", "gnss.csv"), "-o", project)
    (question,) = (finding for finding in cli.json("analyze", project)["findings"] if finding["answers"])
    assert cli("decide", project, question["id"], "--answer", "height")[0] == 0
    assert [point["height_m"] for point in cli.json("analyze", project)["points"]] == pytest.approx([125.3, 125.8])
