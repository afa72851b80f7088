"""Real instrument files against their independently computed totals."""

import pytest

from levelgui.formats.reading import read_file
from levelgui.model.observations import mean_value
from tests.support import SHARED, needs_shared, shared_json

pytestmark = needs_shared
FILES = shared_json("logs", "expected.json").get("files", {})


@pytest.mark.parametrize("name", FILES)
def test_line_totals(name, cli):
    lines = cli.json("read", SHARED / "logs" / name)["lines"]
    expected = [line for line in FILES[name]["lines"] if line["stations"]]
    keys = ("start", "end", "stations", "intermediates")
    assert [[line[key] for key in keys] for line in lines] == [[line[key] for key in keys] for line in expected]
    assert [line["row"] for line in lines] == [line["first_row"] for line in expected]
    assert [line["dh_m"] for line in lines] == pytest.approx([line["dh_m"] for line in expected], abs=2e-6)
    assert [line["length_m"] for line in lines] == pytest.approx([line["length_m"] for line in expected], abs=1e-5)


@pytest.mark.parametrize("name", FILES)
def test_every_station_and_reading_is_kept(name):
    content = read_file(SHARED / "logs" / name)
    for (line, stations), expected in zip(content.lines, FILES[name]["lines"], strict=True):
        assert line.method == expected["method"]
        assert [[s.back, s.fore] for s in stations] == [setup[:2] for setup in expected["setups"]]
        assert [s.dh_m for s in stations] == pytest.approx([setup[2] for setup in expected["setups"]], abs=2e-6)
        sights = [
            mean_value(s.backsights) - i.reading.value_m for s in stations + line.unfinished for i in s.intermediates
        ]
        assert sights == pytest.approx([sight["dh_m"] for sight in expected["intermediate_sights"]], abs=2e-6)
    unused = [reading.why for reading in content.source.unused]
    assert unused.count("outside") == FILES[name]["readings_outside_lines"]
    assert unused.count("repeated") == sum(line["rejected_readings"] for line in FILES[name]["lines"])


@pytest.mark.parametrize("name", ["m5/LIH2103.DAT", "m5/BOT12210.DAT"])
def test_heights_agree_with_the_office_report(name, cli):
    reference = shared_json("logs", "reference_adjustments.json")[name]
    ((mark, height),) = reference["fixed"].items()
    result = cli.json("analyze", SHARED / "logs" / name, "--fix", f"{mark}={height}")
    heights = {point["name"]: point["height_m"] for point in result["points"] + result["intermediates"]}
    assert {key: heights[key] for key in reference["heights_m"]} == pytest.approx(reference["heights_m"], abs=6e-5)
    # Printed to 0.1 mm, with the misclosure spread in a way that the report does not state.
    others = reference["other_reported_heights_m"]
    assert {key: heights[key] for key in others} == pytest.approx(others, abs=1.5e-4)


def test_the_real_blunder(cli):
    result = cli.json("analyze", SHARED / "logs/gsi16/dna03_network.gsi", "--sigma-station", "0.3")
    (suspect,) = result["suspects"]
    (run,) = (result["runs"][i] for i in suspect["runs"])
    assert (run["from"], run["to"], run["stations"], run["row"]) == ("I", "N", 8, 815)
    assert (suspect["size_mm"], abs(run["w"]), result["sigma0_ratio"]) == pytest.approx((-73.4, 72.4, 18.7), abs=0.05)
    assert all(polygon["fails"] == (suspect["runs"][0] in polygon["runs"]) for polygon in result["polygons"])


def test_heights_agree_with_starnet(cli):
    name = "starnet/level_network.dat"
    reference = shared_json("logs", "reference_adjustments.json")[name]
    result = cli.json("analyze", SHARED / "logs" / name, "--sigma-km", "1.5")
    assert (result["degrees_of_freedom"], round(result["sigma0_ratio"], 3)) == (49, reference["error_factor"])
    for point in result["points"]:
        assert point["height_m"] == pytest.approx(reference["points"][point["name"]]["height_m"], abs=6e-5)
        assert point["sd_apriori_mm"] == pytest.approx(reference["points"][point["name"]]["sd_m"] * 1e3, abs=6e-4)


def test_only_the_two_edited_lines_disagree_with_their_instrument(cli):
    found = {}
    for name in FILES:
        said = cli.json("analyze", SHARED / "logs" / name, "--polygons", "core")["notices"]
        found |= {name: len(own)} if (own := [text for text in said if "The readings are used" in text]) else {}
    assert found == {"gsi16/dna03_network.gsi": 2}


def test_a_geoeasy_table_needs_no_header(cli):
    (first, *rest) = cli.json("read", SHARED / "logs/table/geoeasy_leveling.dmp")["lines"]
    assert (first["start"], first["length_m"], first["dh_m"], len(rest)) == ("B", 232, 0.44982, 8)
