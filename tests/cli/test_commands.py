import subprocess
import sys

import pypdfium2
import pytest

from levelgui.paths import example_project
from tests.support import EXAMPLE_LOG

LOOP = "from,to,dh_m,stations\nA,B,1.0,4\nB,C,1.0,4\nC,A,-2.0009,1\n"


def pdf_text(path):
    return "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))


def test_analyze_gives_the_contract_keys_with_hand_computed_values(cli, write):
    result = cli.json("analyze", write(LOOP), "--fix", "A=100", "--sigma-station", "0,3")
    point = {"name": "B", "height_m": 101.0004, "sd_mm": 0.2**0.5, "sd_apriori_mm": 0.2**0.5}
    assert {key: result["points"][1][key] for key in point} == pytest.approx(point, abs=1e-7)
    expected = {"from": "A", "to": "B", "dh_m": 1, "sigma_mm": 0.6, "residual_mm": 0.4, "redundancy": 4 / 9, "w": 1}
    expected |= {"mdb_mm": 2.5214, "external_mm": 1.4008, "identifiable": False}
    assert {key: result["runs"][0][key] for key in expected} == pytest.approx(expected, abs=1e-4)
    (polygon,) = result["polygons"]
    assert (sorted(polygon["runs"]), polygon["fails"]) == ([0, 1, 2], False)
    assert (abs(polygon["misclosure_mm"]), polygon["tolerance_mm"]) == pytest.approx((0.9, 1.8))
    keys = ("degrees_of_freedom", "sigma0_ratio", "p1", "polygons_complete", "suspects", "notices")
    assert [result[key] for key in keys] == [1, pytest.approx(1), 0, True, [], []]


def test_the_example_holds_its_planted_blunder(cli):
    result = cli.json("analyze", example_project())
    (suspect,) = result["suspects"]
    assert [(result["runs"][i]["from"], result["runs"][i]["to"]) for i in suspect["runs"]] == [("D", "G")]
    assert suspect["size_mm"] == pytest.approx(-44, abs=2 * suspect["sd_mm"])
    assert "if it starts at C" in suspect["causes"][0]["text"]


def test_strict(cli, write):
    statuses = [
        cli("analyze", *words)[0] for words in ([EXAMPLE_LOG], [EXAMPLE_LOG, "--strict"], [write(LOOP), "--strict"])
    ]
    assert statuses == [0, 1, 0]


@pytest.mark.parametrize(
    ("rows", "notice"),
    [("A,B,1,4", "no redundancy"), ("A,B,1,4\nB,A,-1,4", "adjusted free"), ("A,A,0.001,4", "returns to its own mark")],
)
def test_odd_networks_give_a_result_and_a_notice(rows, notice, cli, write, tmp_path):
    path = write(f"from,to,dh_m,stations\n{rows}\n")
    result = cli.json("analyze", path)
    assert len(result["runs"]) == len(rows.splitlines())
    assert any(notice in text for text in result["notices"])
    assert cli("analyze", path)[0] == cli("report", path, "-o", tmp_path / "r.pdf")[0] == 0


@pytest.mark.parametrize(
    "words",
    [
        ["--fix", "Z=1"],
        ["--fix", "A"],
        ["--fix", "A=nan"],
        ["--sigma-station", "0"],
        ["--sigma-km=-1"],
        ["--class", "IX"],
        ["missing.gsi"],
        ["--cycle", "2"],
    ],
)
def test_bad_options_give_one_message(words, cli, write):
    status, out, err = cli("analyze", write(LOOP), *words)
    assert (status, out, len(err.splitlines())) == (2, "", 1)


def test_calc_intervals(cli):
    result = cli.json("calc", "intervals", "--stations", 15, "--blunders", 1, "--sigma", 0.3)
    assert result == pytest.approx({"min_mm": 1.57, "max_mm": 3.08}, abs=0.005)
    assert cli("calc", "intervals", "--stations", 2, "--blunders", 3, "--sigma", 1)[0] == 2


def test_import_makes_a_project_that_analyzes_alike(cli, tmp_path):
    options = ("--fix", "Rp1=152.31", "--sigma-station", "0.2")
    assert cli("import", EXAMPLE_LOG, *options, "-o", tmp_path / "p.lvl")[0] == 0
    assert cli.json("analyze", tmp_path / "p.lvl") == cli.json("analyze", EXAMPLE_LOG, *options)


def test_report_holds_every_part_and_keeps_text_as_text(cli, write, tmp_path):
    name = "<b>Рп&1</b>"
    assert cli("report", EXAMPLE_LOG, write(f"from,to,dh_m,stations\nK,{name},1,2\n"), "-o", tmp_path / "r.pdf")[0] == 0
    text = pdf_text(tmp_path / "r.pdf")
    for part in (
        "Redo.",
        "Leveling scheme",
        "FAILS",
        "Height catalogue",
        "MDB",
        "Identification intervals",
        "Page 1 of",
        name,
    ):
        assert part in text


def test_commands_do_not_import_qt(tmp_path):
    words = ["report", str(example_project()), "-o", str(tmp_path / "r.pdf")]
    code = f"import sys; from levelgui.cli import main; assert main({words}) == 0; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_folders_wildcards_and_protected_inputs(cli, write, tmp_path):
    (tmp_path / "d").mkdir()
    for name, end in (("n10.csv", "C"), ("n2.csv", "B")):
        write(f"from,to,dh_m\nA,{end},1\n", f"d/{name}")
    write(b"\x00\x01", "d/Thumbs.db")
    for given in (tmp_path / "d", tmp_path / "d" / "n*.csv"):
        assert [run["to"] for run in cli.json("analyze", given)["runs"]] == ["B", "C"]
    assert cli("export", tmp_path / "d", "-o", tmp_path / "d" / "n2.csv")[0] == 2
    assert cli("analyze", tmp_path / ("x" * 300))[0] == 2


def test_exports_read_back_with_their_disabled_runs_and_control(cli, write, tmp_path):
    source = write("from,to,dh_m,stations,enabled\nA,B,1,4,\nA,B,2,4,no\n")
    for language in ("en", "uk", "ru"):
        for table in ("runs", "heights"):
            cli.json(
                "export", source, "--fix", "A=5", "--table", table, "--lang", language, "-o", tmp_path / f"{table}.csv"
            )
        points = cli.json("analyze", tmp_path / "runs.csv", "--control", tmp_path / "heights.csv")["points"]
        assert [point["height_m"] for point in points] == [5, 6]
