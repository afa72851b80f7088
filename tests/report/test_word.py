"""Reports for Word."""

import io
import zipfile
from itertools import pairwise

import docx
import pytest
from docx.table import Table as WordTable
from msgspec.structs import replace
from PIL import Image

from levelgui.formats.own_output import is_own_output
from levelgui.model import InputError
from levelgui.report.contents import build_report
from levelgui.report.document import Figure, Paragraph, Plot, Table
from levelgui.report.render import render
from tests.support import grid_pairs, observed, project_of

ODD_NAMES = ["</w:t><b>&amp;", "=1+1", "{PAGE} \\* %s", "水准点 ბათუმი", "007"]


def opened(project, sections=None):
    report = build_report(project, 0, sections)
    data = render(report, ".docx")
    return report, docx.Document(io.BytesIO(data)), data


def with_logo(logo):
    project = project_of([("A", "B", 0.5, 1), ("B", "A", -0.5, 1)])
    return replace(project, report=replace(project.report, logo=logo))


def test_it_holds_every_block_of_the_report():
    report, file, data = opened(project_of(observed(grid_pairs(3), errors={4: 0.03})[0], {"P0_0": 100}))
    blocks = [block for section in report.sections for block in section.blocks]
    tables = [[[cell.text for cell in row.cells] for row in table.rows] for table in file.tables]
    paragraphs = [paragraph.text for paragraph in file.paragraphs]
    for block in blocks:
        if isinstance(block, Table) and block.rows:
            assert [[column.title for column in block.columns], *block.texts()] in tables
        elif isinstance(block, Paragraph):
            assert f"{block.lead} {block.text}".strip() in paragraphs
    assert len(file.inline_shapes) == sum(isinstance(block, Figure | Plot) for block in blocks) > 1
    assert [p.text for p in file.paragraphs if p.style.name == "Heading 1"] == [s.title for s in report.sections]
    parts = [isinstance(part, WordTable) for part in file.iter_inner_content()]
    assert (True, True) not in pairwise(parts)  # Word would join two tables that touch
    assert is_own_output(data)


def test_users_text_stays_text():
    project = project_of([(a, b, 0, 1) for a, b in zip(ODD_NAMES, [*ODD_NAMES[1:], ODD_NAMES[0]], strict=True)])
    options = replace(project.report, client=ODD_NAMES[0], conclusion="bell\x07 " + ODD_NAMES[2])
    _report, file, data = opened(replace(project, title=ODD_NAMES[2] * 40, report=options), ["summary"])
    cells = [cell.text for table in file.tables for row in table.rows for cell in row.cells]
    assert set(ODD_NAMES) <= set(cells)
    assert f"Client: {ODD_NAMES[0]}" in cells[0]
    assert "bell[0007] " + ODD_NAMES[2] in [paragraph.text for paragraph in file.paragraphs]
    assert b"fldSimple" not in zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml")


def test_the_logo_keeps_its_shape():
    Image.new("RGB", (600, 100)).save(logo := io.BytesIO(), "PNG")
    (picture,) = opened(with_logo(logo.getvalue()), ["summary"])[1].inline_shapes
    assert picture.width / picture.height == pytest.approx(6, rel=1e-3)
    with pytest.raises(InputError, match="logo"):
        opened(with_logo(b"not a picture"), ["summary"])


def test_a_report_that_the_office_has_edited_is_not_overwritten(cli, write, tmp_path):
    command = ("report", write("from,to,dh\nA,B,0.5\nB,A,-0.5\n"), "--preset", "sign", "-o", tmp_path / "r.docx")
    for _time in range(2):
        cli(*command)
    assert not list(tmp_path.glob("*.bak"))
    edited = docx.Document(tmp_path / "r.docx")
    edited.add_paragraph("Our own words.")
    edited.save(tmp_path / "r.docx")
    assert "kept as r.docx.bak" in cli(*command)[1]
    assert docx.Document(tmp_path / "r.docx.bak").paragraphs[-1].text == "Our own words."
