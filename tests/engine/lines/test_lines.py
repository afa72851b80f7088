"""Lines, their closures and their sheets, against hand reductions and the instruments' own figures."""

import random
import re

import pytest

from levelgui.engine.analysis import analyze
from levelgui.formats import project_file
from levelgui.model.edits.runs import change_runs
from levelgui.report.signing.line_sheet import line_sheet
from tests.support import SHARED, gsi_rows, needs_shared

LOGS = SHARED / "logs"


def book(rows):
    return "Point,BS,IS,FS\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


LOOP = book([("BM", 1.5, "", ""), ("K", "", 1.2, ""), ("T", 1.3, "", 1.0), ("U", 0.9, "", 1.1), ("BM", "", "", 1.594)])


def load(cli, path, *options):
    assert cli("import", path, *options, "-o", path.with_suffix(".lvl"))[0] == 0
    return project_file.decode(path.with_suffix(".lvl").read_bytes(), "p")


def test_a_loop_is_corrected_in_proportion(cli, write):
    result = cli.json("analyze", write(LOOP), "--fix", "BM=10", "--sigma-station", 2)
    (line,) = result["lines"]
    assert (line["closes_on"], line["misclosure_mm"]) == ("itself", pytest.approx(6))
    assert [row["correction_mm"] for row in line["rows"]] == pytest.approx([0, 0, -2, -4, -6])
    assert [row["height_m"] for row in line["rows"]] == pytest.approx([10, 10.3, 10.498, 10.696, 10])
    assert result["verdict"]["text"].startswith("Loop BM closes to +6.0 mm; 6.9 mm is allowed.")


def test_a_line_through_three_benchmarks_has_a_misclosure_for_each_stretch(cli, write):
    path = write("from,to,dh,stations\nA,1,1.002,1\n1,B,1.000,1\nB,2,0.500,1\n2,C,0.497,1\n")
    result = cli.json("analyze", path, "--fix", "A=0", "--fix", "B=2", "--fix", "C=3")
    closures = [(line["start"], line["end"], round(line["misclosure_mm"], 6)) for line in result["lines"]]
    assert closures == [("A", "B", 2), ("B", "C", -3)]


@pytest.mark.parametrize("form", ["instrument", "rise-fall"])
@pytest.mark.parametrize("seed", range(5))
def test_the_printed_sheet_adds_up(seed, form, cli, write):
    rng = random.Random(seed)
    readings = [(round(rng.uniform(1.3, 1.6), 3), round(rng.uniform(1.3, 1.6), 3)) for _ in range(7)]
    rows = [("A", readings[0][0], "", "")]
    rows += [(f"P{i}", readings[i][0], "", readings[i - 1][1]) for i in range(1, 7)] + [("B", "", "", readings[6][1])]
    known = round(10 + sum(back - fore for back, fore in readings) - 0.005, 3)
    analysis = analyze(load(cli, write(book(rows)), "--fix", "A=10", "--fix", f"B={known}"))
    table = line_sheet(analysis, analysis.lines[0], form)[0]
    cells = [dict(zip((column.key for column in table.columns), row, strict=True)) for row in table.rows]
    *points, sums = cells
    assert sums["back"] - sums["fore"] == pytest.approx(points[-1]["reduced"] - points[0]["reduced"])
    assert (points[-1]["correction"], points[-1]["adjusted"]) == pytest.approx((-5, known))
    for row in points:
        assert row["reduced"] + row["correction"] / 1e3 == pytest.approx(row["adjusted"])
        assert row["correction"] == pytest.approx(round(row["correction"]))
    if form == "rise-fall":
        assert sums["rise"] - sums["fall"] == pytest.approx(sums["back"] - sums["fore"])


def test_a_point_of_a_disabled_run_is_named(cli, write):
    project = load(cli, write(LOOP), "--fix", "BM=10")
    notices = " ".join(map(str, analyze(change_runs(project, [1], enabled=False)).notices))
    assert "disabled: K" in notices


def test_repeated_sights_widen_the_sd_and_the_odd_one_is_named(cli, write):
    sights = [("K", {"32": 10, "333": value}) for value in (1.2, 1.2001, 1.206)]
    log = gsi_rows("?1", ("A", {"83": 0}), ("A", {"32": 10, "331": 1.5}), *sights)
    result = cli.json("analyze", write(log, "a.gsi"), "--fix", "A=0")
    assert result["intermediates"][0]["sd_mm"] > 1.9  # the standard error of that mean is 1.98 mm
    assert any("row 6" in text and "odd one" in text for text in result["notices"])


@needs_shared
@pytest.mark.parametrize("log", sorted([*LOGS.glob("m5/*"), *LOGS.glob("rec500/*")]), ids=lambda path: path.name)
def test_misclosures_agree_with_the_dini(log, cli):
    own = re.findall(r"(\S+)[ |]+Sh .*dz +(-?[0-9.]+)", log.read_text("latin-1"))
    lines = cli.json("analyze", log, "--instrument-heights")["lines"]
    for name, dz in dict(own).items():
        found = [line["misclosure_mm"] for line in lines if line["name"] == name] or [0.0]  # or it has no station
        if found[-1] is None:  # an open line between heights typed as 0, where another line sets the zero
            assert float(dz) == 0
            continue
        # Readings and dz are rounded apart, by up to a last place for each root station.
        places = 10.0 ** (3 - len(dz.split(".")[1]))
        assert found[-1] == pytest.approx(-1e3 * float(dz), abs=3 * places), name
    assert own or not any(line["closes_on"] == "itself" for line in lines)


@needs_shared
def test_typed_heights_are_offered_and_never_taken_unasked(cli):
    log = LOGS / "m5/251219.DAT"
    unasked = cli.json("analyze", log)
    assert unasked["instrument_heights"]["2525"] == 134.5306
    assert not any(point["tied"] for point in unasked["points"])
    assert "misses by −4001.0 mm" in cli.json("analyze", log, "--instrument-heights")["verdict"]["text"]


@needs_shared
def test_the_zero_mark_of_a_free_network_has_no_error(cli):
    zero = next(p for p in cli.json("analyze", LOGS / "m5/080625.DAT")["points"] if p["height_m"] == 0)
    assert (zero["sd_mm"], zero["tied"]) == (0, False)
