import io
import json
import os
import subprocess
import sys

import ezdxf
import pytest

from tests.support import EXAMPLE_LOG

RUNS = "from,to,dh,stations\nA,B,1.001,2\nB,C,0.502,2\nC,A,-1.5,2\n"
PLACES = "point,east,north\nA,304800,609600\nB,304830.48,609600\nC,304800,609630.48\n"


def levelgui(*words, **options):
    return subprocess.run([sys.executable, "-m", "levelgui", *map(str, words)], stderr=subprocess.PIPE, **options)


def test_a_project_that_is_replaced_is_kept(cli, write):
    old = write('{"format": "levelgui project", "version": 99}', "job.lvl")
    assert "job.lvl.bak" in cli.json("import", write(RUNS), "-o", old)["notices"][-1]
    assert "job.lvl.2.bak" in cli.json("import", EXAMPLE_LOG, "-o", old)["notices"][-1]
    assert b"99" in old.with_name("job.lvl.bak").read_bytes()


def test_the_table_that_a_project_came_from_is_kept(cli, write, tmp_path):
    table = write(RUNS)
    cli.json("import", table, "-o", tmp_path / "job.lvl")
    for _twice in range(2):
        cli.json("export", tmp_path / "job.lvl", "-o", table)
    assert [path.read_text() for path in tmp_path.glob("*.bak")] == [RUNS]


@pytest.mark.parametrize("language", ["en", "uk"])
def test_results_in_a_folder_are_no_observations(language, cli, write, tmp_path):
    write(RUNS), write(PLACES, "places.csv")
    before = cli.json("analyze", tmp_path)
    for name in ("r.pdf", "r.html", "r.xlsx"):
        cli.json("report", tmp_path, "--lang", language, "-o", tmp_path / name)
    for name in ("e.gkf", "e.dxf", "e.geojson"):
        cli.json("export", tmp_path, "-o", tmp_path / name)
    for table in ("heights", "runs", "stations", "polygons"):
        for suffix in ("csv", "xlsx"):
            cli.json("export", EXAMPLE_LOG, "--lang", language, "--table", table, "-o", tmp_path / f"{table}.{suffix}")
    cli.json("report", tmp_path, "-o", tmp_path / "r.pdf")
    after = cli.json("analyze", tmp_path)
    assert (after["runs"], after["points"]) == (before["runs"], before["points"])
    assert sum("is not read" in text for text in after["notices"]) == 14


def test_a_minus_survives_a_code_page(write):
    done = levelgui("analyze", write(RUNS), stdout=subprocess.PIPE, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert b"-1.500" in done.stdout
    assert b"?" not in done.stdout


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_gets_a_message(write):
    with open("/dev/full", "wb") as full:
        done = levelgui("analyze", write(RUNS), stdout=full)
    assert (done.returncode, done.stderr.count(b"\n"), b"cannot be written" in done.stderr) == (2, 1, True)


def test_too_many_files(cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr("levelgui.formats.reading.MOST_FILES", 1)
    write(RUNS), write(RUNS, "b.csv")
    assert "The limit is 1" in cli("analyze", tmp_path)[2]


def test_a_project_in_feet_is_exported_in_feet(cli, write, tmp_path):
    given = (write(RUNS), write(PLACES, "places.csv"), "--fix", "A=100ft", "--display", "ft", "-o")
    cli.json("export", *given, tmp_path / "a.geojson")
    assert json.loads((tmp_path / "a.geojson").read_text())["features"][0]["geometry"]["coordinates"] == [1e6, 2e6]
    cli.json("export", *given, tmp_path / "a.dxf")
    drawing = ezdxf.read(io.StringIO((tmp_path / "a.dxf").read_text()))
    assert (drawing.units, drawing.modelspace().query("POINT")[0].dxf.location.xyz) == (
        2,
        pytest.approx((1e6, 2e6, 100)),
    )
    low, high = drawing.header["$EXTMIN"], drawing.header["$EXTMAX"]
    assert 1e6 - 100 < low[0] < 1e6 < 1e6 + 100 < high[0] < 1e6 + 200


def test_gama_gets_no_run_from_a_mark_to_itself(cli, write, tmp_path):
    notices = cli.json("export", write(RUNS + "B,B,0.001,3\n"), "-o", tmp_path / "a.gkf")["notices"]
    assert "Left out: B → B" in notices[-1]
    text = (tmp_path / "a.gkf").read_text()
    assert text.count("<dh ") == 3
    assert "a-priori" in cli.json("read", write(text.replace("aposteriori", "apriori"), "b.gkf"))["notices"][0]
