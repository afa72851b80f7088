"""What is handed over: the presets, the title block, the precision of heights, and what is said of the class."""

import datetime

import pytest
from msgspec.structs import replace

from levelgui.engine.analysis import analyze
from levelgui.model.classes import Confirmation
from levelgui.model.edits.project import choose_class
from levelgui.model.presets import find_class, presets
from levelgui.paths import resource
from levelgui.report.contents import build_report
from levelgui.report.document import Table
from levelgui.report.outline import PRESETS
from levelgui.report.render import render_pdf
from tests.support import EXAMPLE_LOG, gsi_line, gsi_rows, pdf_pages, pdf_text, project_of, under

TITLE_BLOCK = {
    "organisation": "Survey & Co",
    "client": "Port <Authority>",
    "object": "Quay 4",
    "job-number": "26-114",
    "height-datum": "EVRF2019",
    "instrument": "DNA03",
    "measured-by": "First crew",
    "conclusion": "The marks may be used for setting out.",
}
LOOP = [("A", "B", 0.51234, 2), ("B", "C", 0.25, 2), ("C", "A", -0.76234, 2)]


@pytest.fixture
def printed(cli, tmp_path):
    def printed(*words):
        assert cli("report", *words, "-o", tmp_path / "out.pdf")[0] == 0
        return pdf_pages((tmp_path / "out.pdf").read_bytes())

    return printed


@pytest.fixture
def twenty_stations(write):
    """With a side shot from each."""
    blocks = gsi_line(["RP1", *(f"M{i}" for i in range(1, 20)), "RP2"], [0.005 + 0.01 * i for i in range(20)])
    for station in reversed(range(20)):
        blocks.insert(3 + 3 * station, (f"S{station}", {"32": 10, "333": 1.2}))
    log = gsi_rows(*blocks)
    return write(log, "line.gsi"), "--fix", "RP1=100", "--fix", "RP2=102.002", "--class", "GKINP IV"


def flags(title_block):
    return [word for key, value in title_block.items() for word in (f"--{key}", value)]


@pytest.mark.parametrize("more", [("--lang", "en"), ("--lang", "uk", "--paper", "Letter", "--sheet", "rise-fall")])
def test_twenty_stations_are_signed_on_two_pages(printed, twenty_stations, more):
    pages = printed(*twenty_stations, "--preset", "sign", *flags(TITLE_BLOCK), *more)
    assert len(pages) <= 2
    assert all(value in " ".join(pages) for value in TITLE_BLOCK.values())


def test_the_sheet_to_sign_has_its_parts_in_order_and_no_statistics(printed, twenty_stations):
    text = " ".join(printed(*twenty_stations, "--preset", "sign", *flags(TITLE_BLOCK)))
    parts = [
        "Job number",
        "Accept.",
        "Misclosure, mm",
        "Benchmarks",
        "M10 100.501",
        "Page check",
        "Remarks",
        "signature",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert not any(word in text for word in ("MDB", "P₁", "σ", "interval"))


def test_the_command_line_prints_the_full_report_unless_told(printed):
    assert printed(EXAMPLE_LOG) == printed(EXAMPLE_LOG, "--preset", "full")
    crew = " ".join(printed(EXAMPLE_LOG, "--preset", "crew"))
    assert (crew.startswith("Crew list"), "Height, m" in crew, "MDB" in crew) == (True, False, False)


def test_a_short_sheet_hides_no_fault_and_no_edit(printed, cli, tmp_path):
    text = " ".join(printed(EXAMPLE_LOG, "--preset", "sign"))
    assert all(part in text for part in ("Redo.", "44.1 mm", "FAILS"))
    runs = project_of([*LOOP, ("A", "C", 0.9, 2)]).cycles[0].runs
    cycle = replace(project_of(LOOP).cycles[0], runs=(*runs[:3], replace(runs[3], enabled=False, reason="staff sank")))
    report = build_report(replace(project_of(LOOP), cycles=(cycle,)), 0, PRESETS["sign"])
    assert "staff sank" in pdf_text(render_pdf(report))


def test_the_title_block_is_kept_in_the_project(cli, printed, twenty_stations, tmp_path):
    cli("import", *twenty_stations, *flags(TITLE_BLOCK), "-o", tmp_path / "job.lvl")
    assert all(value in printed(tmp_path / "job.lvl")[0] for value in TITLE_BLOCK.values())


def test_a_long_conclusion_is_printed_whole(printed, twenty_stations):
    conclusion = "\n".join(f"Paragraph {number} ends here." for number in range(80))
    text = " ".join(printed(*twenty_stations, "--conclusion", conclusion))
    assert all(line in text for line in conclusion.splitlines())


@pytest.mark.parametrize(
    ("name", "decimals", "height"),
    [("GKINP IV", None, "100.512 "), ("II", None, "100.5123 "), ("GKINP IV", 5, "100.51234 "), ("II", 2, "100.51 ")],
)
def test_heights_print_as_fits_the_class_unless_the_user_says(name, decimals, height):
    project = under(project_of(LOOP, {"A": 100}), name)
    project = replace(project, report=replace(project.report, height_decimals=decimals))
    for sections in (["summary"], ["verdict"], ["heights"]):
        assert height in pdf_text(render_pdf(build_report(project, 0, sections)))


def test_marks_come_before_side_shots_and_are_never_crowded_out(printed, write):
    shots = [(f"A{number}", {"32": 10, "333": 1.2}) for number in range(150)]
    blocks = gsi_line(["RP1", "Z1", "Z2", "RP1"], [0.1, 0.2, -0.3])
    log = write(gsi_rows(*blocks[:3], *shots, *blocks[3:]), "floor.gsi")
    first = printed(log, "--fix", "RP1=100")[0]
    assert first.index("Z1 100.1") < first.index("Z2 100.3") < first.index("A0 100.4")
    sheet = " ".join(printed(log, "--fix", "RP1=100", "--preset", "sign")).partition("Line sheets")[0]
    assert all(f"A{number} 100.4" in sheet for number in range(150))


def test_heights_without_a_benchmark_say_so_once():
    (summary,) = build_report(project_of(LOOP), 0, ["summary"]).sections
    assert [block.lead for block in summary.blocks if not isinstance(block, Table)].count(
        "No benchmark ties the heights below. They count from zero at A."
    ) == 1


@pytest.mark.parametrize("preset", presets(), ids=lambda preset: preset.name)
def test_no_report_casts_doubt_on_its_class(preset):
    report = build_report(under(project_of(LOOP, {"A": 100}), preset.name), 0)
    assert not any(doubt in repr(report) for doubt in ("not been checked", "secondary", "second hand"))
    assert dict(report.facts)["Limits"] == "as preset; the standard's own text prevails"


def test_a_confirmed_class_is_printed_with_name_and_date():
    project = project_of(LOOP, {"A": 100})
    confirmation = Confirmation("the chief surveyor", datetime.date(2026, 12, 1))
    project = choose_class(project, replace(find_class(project, "GKINP IV"), confirmed=confirmation))
    limits = dict(build_report(project, 0, PRESETS["sign"]).facts)["Limits"]
    assert limits == "checked against the standard by the chief surveyor on 2026-12-01"


def test_no_class_or_sigma_is_printed_that_nobody_chose_or_used():
    own_sigmas = pdf_text(render_pdf(build_report(project_of([(*row, None, 0.001) for row in LOOP]), 0)))
    assert not any(word in own_sigmas for word in ("Class:", "class II", "0.30 mm per station"))
    facts = dict(build_report(project_of(LOOP, sigma_station_m=0.002), 0).facts)
    assert ("Class" in facts, facts["Weights"]) == (False, "σ = 2.00 mm per station")


def test_nobody_signs_an_accept_over_a_settlement_warning_unseen(cli, tmp_path):
    project, out = resource("examples", "synthetic-monitoring.lvl"), tmp_path / "out.pdf"
    assert cli("report", project, "--preset", "sign", "--require", "accept", "-o", out)[0] == 1
    assert "3 marks are beyond the warning limit" in pdf_pages(out.read_bytes())[0]


def test_a_preset_under_another_name_is_still_a_preset():
    project = project_of(LOOP)
    project = choose_class(project, replace(find_class(project, "GKINP IV"), name="Fourth"))
    assert dict(build_report(project, 0, ["summary"]).facts)["Limits"].startswith("as preset")


@pytest.mark.parametrize(("sections", "wanted"), [("heights,runs", True), ("sketch,crew", False)])
def test_the_conclusion_goes_with_results(printed, sections, wanted):
    assert (
        "All is well" in " ".join(printed(EXAMPLE_LOG, "--sections", sections, "--conclusion", "All is well"))
    ) == wanted


@pytest.mark.parametrize("contents", [("--preset", "sign"), ("--sections", "heights")])
def test_signatures_never_stand_without_the_verdict(printed, contents):
    assert "Verdict: Redo. Measured by" in printed(EXAMPLE_LOG, *contents)[-1]


def test_the_sheet_to_sign_claims_only_what_was_checked(printed, write):
    book = write("Point,BS,FS\nA,1.512,\n1,1.307,1.214\nA,,1.604\n")
    text = " ".join(printed(book, "--class", "GKINP III", "--preset", "sign"))
    assert ("strictest" in text, "could not be checked at 2 of them" in text) == (False, True)


def test_an_empty_project_has_nothing_to_answer_for():
    assert not analyze(project_of([])).verdict.open


def test_of_a_table_of_heights_the_settlement_is_signed(printed, write):
    heights = write("Mark,2026-01-10,2026-03-10\nM1,10.1234,10.1201\nM2,10.2345,10.2311\n")
    assert "Settlement statement" in printed(heights, "--preset", "sign")[0]
