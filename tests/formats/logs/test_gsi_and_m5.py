import pytest

from levelgui.formats.reading import read_content
from levelgui.model import InputError, Project
from levelgui.model.edits.files import add_files
from levelgui.paths import resource
from levelgui.progress import Cancelled, Progress
from tests.formats.samples import M5_LINE, START, m5
from tests.support import gsi_line, gsi_rows


def read(text):
    return read_content(text.encode() if isinstance(text, str) else text, "log")


def summary(content):
    return [[(s.back, s.fore, round(s.dh_m, 6)) for s in stations] for _line, stations in content.lines]


def said(content):
    return " | ".join(map(str, content.source.notices))


def test_gsi_keeps_readings_with_their_rows():
    ((line, stations),) = read(gsi_rows(*gsi_line(["A", "1", "B"], [0.3, -0.1]))).lines
    assert (line.row, line.method, line.stored_dh_m) == (1, "BF", 0.2)
    (reading,) = stations[1].backsights
    assert (reading.value_m, reading.distance_m, reading.row) == (1.4, 20, 6)


def test_gsi_unit_is_read_from_every_word():
    text = gsi_rows(*gsi_line(["A", "B"], [0.3])).replace("331..8+00180000", "331..1+00005000")
    assert summary(read(text.replace("332..8+00150000", "332..6+00015000"))) == [[("A", "B", 0.024)]]  # 5 ft − 1.5 m
    with pytest.raises(InputError, match=r"row 3.*inches"):
        read(text.replace("331..1", "331..9"))


def test_gsi_alternating_method_goes_by_tags():
    second = [("B", {"332": 1.0}), ("1", {"331": 1.4}), ("1", {"335": 1.4002}), ("B", {"336": 1.0}), ("B", {"574": 80})]
    assert summary(read(gsi_rows("?4", *gsi_line(["A", "1"], [0.3])[1:], *second))) == [
        [("A", "1", 0.3), ("1", "B", 0.4001)]
    ]


def test_gsi_repeat_steps_back_into_a_finished_station():
    content = read(gsi_rows(*gsi_line(["A", "B"], [0.3]), "!332", ("B", {"332": 1.6}), ("B", {"574": 41, "83": 0.2})))
    assert summary(content) == [[("A", "B", 0.2)]]
    assert [(u.why, u.reading.row) for u in content.source.unused] == [("repeated", 4)]


def test_gsi_peg_test_makes_no_station():
    peg = [("A1", {"331": 1.6}), ("B1", {"332": 0.9}), ("B2", {"336": 1.0}), ("A2", {"335": 1.7})]
    for head in (peg, ["?10", *peg]):
        content = read(gsi_rows(*head, *gsi_line(["A", "B"], [0.3])))
        assert summary(content) == [[("A", "B", 0.3)]]
        assert len(content.source.unused) == 4


def test_gsi_without_method_block_or_result_blocks():
    blocks = gsi_line(["A", "1", "B"], [0.3, 0.1])
    readings = [block for block in blocks[2:] if "32" in block[1]]
    for kept in (blocks[1:], [blocks[0], *readings], readings):
        assert summary(read(gsi_rows(*kept))) == [[("A", "1", 0.3), ("1", "B", 0.1)]]


def test_a_truncated_log_names_what_is_lost():
    content = read(gsi_rows(*gsi_line(["A", "1", "B"], [0.3, 0.1]))[:-56])
    assert summary(content) == [[("A", "1", 0.3)]]
    assert "row 7: This row is not used" in said(content)
    assert "unfinished station are not used: rows 6" in said(content)


def test_a_lost_station_breaks_the_line_instead_of_closing_the_gap():
    blocks = gsi_line(["A", "1", "2", "B"], [0.3, 0.1, 0.2])
    content = read(gsi_rows(*blocks[:5], *blocks[8:]))
    assert "The line breaks" in said(content)
    assert [run.dh_m for run in add_files(Project(), 0, [content]).cycles[0].runs] == [0.3, 0.2]


def test_m5_struck_rows_intermediates_and_inverted_staff():
    content = read(M5_LINE)
    assert summary(content) == [[("A", "T", 0.3), ("T", "B", 2.1)]]
    assert [sight.point for sight in content.lines[0][1][1].intermediates] == ["K"]
    assert [(u.why, u.reading.row) for u in content.source.unused] == [("repeated", 6)]


@pytest.mark.parametrize(
    "variant",
    [
        lambda text: (
            text.replace("Rb", "Lr")
            .replace("Rf", "Lv")
            .replace("HD", "E ")
            .replace("Start-Line       BF", "Zugbeginn        RV")
        ),
        lambda text: text.replace("Start-Line       BF", "Alku             ??"),
        lambda text: "\n".join(" ".join(row.split()) for row in text.splitlines()),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("|", "| ").replace("\r", "|\r"),
        lambda text: "\ufeff\n\n" + text + "\x1a",
    ],
)
def test_m5_variants(variant):
    assert summary(read(variant(M5_LINE))) == summary(read(M5_LINE))


def test_m5_feet_blank_ids_and_no_height_rows():
    rows = [("A", {"Rb": 5}), ("", {"Rf": 4}), ("B", {"Rf": 3}), ("", {"Rb": 5})]
    ((first, second),) = summary(read(m5("Start-Line      aBF", START[1], *rows, unit="ft")))
    assert (first[0], first[1], second[1]) == ("A", second[0], "B")
    assert (first[2], second[2]) == (0.3048, 0.6096)


def test_m5_repeat_notice_without_struck_rows():
    rows = [("A", {"Rb": 1.5}), ("B", {"Rf": 1.0}), "Measurement repeated", ("B", {"Rf": 1.1}), ("B", {"Z": 100.4})]
    assert summary(read(m5(*START, *rows))) == [[("A", "B", 0.4)]]


def test_reading_a_log_can_be_cancelled():
    progress = Progress()
    progress.cancelled = True
    with pytest.raises(Cancelled):
        progress.run(lambda _: read_content(resource("examples", "synthetic-site.gsi").read_bytes(), "a"))
