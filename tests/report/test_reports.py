import gc
import io
import json
import re
import weakref
import zipfile
from html.parser import HTMLParser

import ezdxf
import pypdfium2
import pytest
from msgspec.structs import replace
from PIL import Image
from python_calamine import CalamineWorkbook

from levelgui.engine.analysis import analyze
from levelgui.formats import project_file
from levelgui.formats.reading import read_content
from levelgui.model import InputError, Project
from levelgui.model.edits.files import add_files
from levelgui.model.edits.marks import change_mark, rename_mark
from levelgui.model.edits.project import change_part, change_settings, place_marks
from levelgui.model.plane import PAPER_FOOTING
from levelgui.paths import example_project
from levelgui.report.contents import build_report, section_titles
from levelgui.report.exports import export
from levelgui.report.render import render
from tests.support import correlated, grid_pairs, observed, project_of, random_project

SITE, BUILDING = (project_file.decode(example_project(name).read_bytes(), "") for name in ("site", "monitoring"))
HOSTILE = '=1+1<b>&"x"</b>{0}'


def pages(data):
    return list(pypdfium2.PdfDocument(data))


def text_of(page):
    return page.get_textpage().get_text_range()


def everything(project, **options):
    logo = io.BytesIO()
    Image.new("RGB", (60, 20), "navy").save(logo, "PNG")
    project = change_part(project, "report", logo=logo.getvalue(), organisation=HOSTILE, checked_by=HOSTILE, **options)
    project = change_part(change_part(project, "footings", rows=(PAPER_FOOTING,)), "planning", scope="all")
    return build_report(project, 0, list(section_titles()))


@pytest.mark.parametrize(("language", "paper"), [("en", "Letter"), ("uk", "A4"), ("ru", "A4")])
def test_every_section_stays_inside_the_margins(language, paper):
    document = everything(
        rename_mark(BUILDING, "W1", "A rather long name of a wall mark 1"), language=language, paper=paper
    )
    assert len(document.sections) >= 19
    made = pages(render(document, ".pdf"))
    for number, page in enumerate(made, 1):
        assert round(page.get_width()) == (595 if paper == "A4" else 612)
        assert re.search(rf"\b{number} \w+ {len(made)}\b", text_of(page))
        letters = page.get_textpage()
        boxes = [letters.get_rect(i) for i in range(letters.count_rects())]
        assert min(box[0] for box in boxes) > 40
        assert max(box[2] for box in boxes) < page.get_width() - 40


@pytest.mark.parametrize("suffix", [".pdf", ".html", ".xlsx"])
def test_a_report_is_not_left_to_the_garbage_collector_which_would_hold_up_the_window(suffix):
    document = build_report(SITE, 0)
    alive = weakref.ref(document)
    gc.disable()
    try:
        render(document, suffix)
        del document
        assert alive() is None
    finally:
        gc.enable()


def test_the_verdict_is_one_signed_page_and_tables_repeat_their_header():
    errors = dict.fromkeys(range(0, 300, 12), 0.05)
    made = pages(
        render(build_report(project_of(observed(grid_pairs(13), errors=errors)[0]), 0, ["verdict", "runs"]), ".pdf")
    )
    assert "Checked by" in text_of(made[0])
    assert all("Adjusted Δh, m" in text_of(page).replace("\r\n", " ") for page in made[1:-1])
    rows = sum(len(re.findall(r"^P\d+_\d+ P\d+_\d+ 4 ", text_of(page), re.M)) for page in made[1:])
    assert rows == len(grid_pairs(13))


@pytest.mark.parametrize("long_from", [0, 10**6], ids=["row by row", "in memory"])
def test_text_stays_text_in_html_and_xlsx(long_from, monkeypatch):
    monkeypatch.setattr("levelgui.report.render.spreadsheets._LONG", long_from)
    document = everything(rename_mark(SITE, "G", HOSTILE))
    tags, words = set(), []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attrs):
            tags.update(value[:5] for name, value in attrs if name in ("src", "href"))

        def handle_data(self, data):
            words.append(data)

    html = render(document, ".html").decode()
    Reader().feed(html)
    assert (tags, HOSTILE in words, "<b>&" in html) == ({"data:"}, True, False)

    data = render(document, ".xlsx")
    archive = zipfile.ZipFile(io.BytesIO(data))
    assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    rows = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("Height catalogue").to_python()
    heights = {row[0]: row[2] for row in rows}
    assert (heights["Rp1"], type(heights[HOSTILE])) == (152.31, float)


def test_sources_come_with_their_checksums(cli, tmp_path):
    assert (
        cli("report", example_project(), "--lang", "ru", "--sections", "sources,heights", "-o", tmp_path / "r.html")[0]
        == 0
    )
    text = (tmp_path / "r.html").read_text("utf-8")
    assert SITE.cycles[0].sources[0].sha256 in text
    assert ">152,3100<" in text
    assert cli("report", example_project(), "-o", tmp_path / "r.odt")[0] == 2


@pytest.mark.parametrize("seed", range(25))
def test_gama_xml_reads_back_to_the_same_result(seed):
    drawn = map(random_project, range(seed, 999, 25))
    project = next(p for p in drawn if all(run.start != run.end for run in p.all_runs()))  # Gama takes no others
    project = rename_mark(
        correlated(project, seed) if seed % 3 == 0 else project, project.cycles[0].runs[0].start, HOSTILE
    )
    weighted = [name for name, mark in project.marks.items() if mark.role == "weighted"]
    before = analyze(replace(project, mark_correlations=((*weighted[:2], 0.6),) if len(weighted) > 1 else ()))
    after = analyze(add_files(Project(), 0, [read_content(export(before, ".gkf")[0], "n.gkf")]))
    assert after.network.names == before.network.names
    assert after.adjustment.heights == pytest.approx(before.adjustment.heights, abs=1e-9)
    assert after.height_sd_apriori == pytest.approx(before.height_sd_apriori, abs=1e-9)
    assert after.reliability.redundancy == pytest.approx(before.reliability.redundancy, abs=1e-9)


def test_only_true_coordinates_are_exported():
    drawn = place_marks(SITE, {"A": (123.0, 456.0), "B": (789.0, 12.0)})
    with pytest.raises(InputError, match="needs coordinates"):
        export(analyze(drawn), ".geojson")
    data, (said,) = export(analyze(SITE), ".dxf")
    values = [
        text.dxf.text for text in ezdxf.read(io.StringIO(data.decode())).modelspace().query('TEXT[layer=="VALUES"]')
    ]
    assert "not to scale" in str(said)
    assert {"−1.0849", "allowed 2.5"} <= set(values)
    assert b" x=" not in export(analyze(drawn), ".gkf")[0]

    surveyed = change_mark(change_mark(drawn, "Rp1", east_m=500.0, north_m=900.0), "A", east_m=600.0, north_m=950.0)
    analysis = analyze(change_settings(rename_mark(surveyed, "A", "Рп"), epsg=32636))
    data, (said,) = export(analysis, ".geojson")
    assert [f["geometry"]["coordinates"] for f in json.loads(data)["features"]] == [
        [500, 900],
        [600, 950],
        [[500, 900], [600, 950]],
    ]
    assert "B" in str(said)
    drawing = ezdxf.read(io.StringIO(export(analysis, ".dxf")[0].decode()))
    assert not drawing.audit().has_errors
    assert tuple(drawing.modelspace().query("POINT")[0].dxf.location) == (500, 900, 152.31)
    assert "Рп" in [text.dxf.text for text in drawing.modelspace().query("TEXT")]


@pytest.mark.parametrize("language", ["en", "uk"])
def test_exported_runs_can_be_imported_again(language, cli, write, tmp_path):
    source = write("from,to,dh_m,stations\n=A,007,-1.25,4\n007,=A,1.2504,4\n")
    assert cli("export", source, "--table", "runs", "--lang", language, "-o", tmp_path / "out.csv")[0] == 0
    assert "\n'=A" in (tmp_path / "out.csv").read_text("utf-8-sig")
    assert cli.json("analyze", tmp_path / "out.csv")["points"] == cli.json("analyze", source)["points"]
    assert cli("export", source, "-o", source)[0] == 2
