"""The quick way through a log must give what the row-by-row way gives, damaged rows included."""

import random

import pytest

from levelgui.formats import text, whole_stations
from levelgui.formats.reading import read_content
from levelgui.model import InputError
from tests.benchmarks import logs
from tests.support import SHARED, gsi_rows, needs_shared


@pytest.fixture
def both_ways(monkeypatch):
    """Checks that they agree, and says how many stations went the quick way."""
    take, taken = whole_stations.WholeStations.take, []

    def counting(self, line, *arguments):
        before = len(line.stations)
        stop = take(self, line, *arguments)
        taken.append(len(line.stations) - before)
        return stop

    def read(data, worth_it):
        monkeypatch.setattr(whole_stations, "WORTH_IT", worth_it)
        try:
            return read_content(data, "log")
        except InputError as error:
            return str(error)

    def check(data):
        slow = read(data, 10**9)
        taken.clear()
        assert read(data, 0) == slow
        return sum(taken)

    monkeypatch.setattr(whole_stations.WholeStations, "take", counting)
    return check


def in_order(order):
    blocks = ["?2", ("A", {"83": 10})]
    for number, points in enumerate(("AB", "BC", "CD"), 1):
        for place, side in enumerate(order):
            wi = 331 + (side == "F") + 4 * (side in order[:place])
            blocks.append((points[side == "F"], {"32": 20 + place, str(wi): 1 + (side == "B") + place / 1e5}))
        blocks.append((points[1], {"574": 41, "83": 10 + number}))
    return gsi_rows(*blocks)


def damaged(data, rng):
    rows = data.split(b"\n")
    for _ in range(rng.randint(1, 4)):
        i, j, place = rng.randrange(len(rows)), rng.randrange(len(rows)), rng.randrange(100)
        slipped = rows[i][:place] + bytes([rng.choice(b" 0159-#|.,x")]) + rows[i][place + 1 :]
        rows[i : i + 1] = rng.choice([[], [rows[j], rows[i]], [slipped], [slipped]])
    return b"\n".join(rows)


@pytest.mark.parametrize("order", whole_stations.ORDERS)
def test_every_order_of_sights(order, both_ways):
    assert both_ways(in_order(order).encode()) == 3


@pytest.mark.parametrize("log", [logs.gsi(2), logs.m5(2), in_order("BFFB")], ids=["gsi", "m5", "bffb"])
def test_damaged_logs(log, both_ways):
    rng = random.Random(1)
    assert both_ways(log.encode()) in (40, 3)
    assert sum(both_ways(damaged(log.encode(), rng)) for _ in range(60)) > 60


@needs_shared
def test_real_logs(both_ways):
    paths = [path for kind in ("gsi8", "gsi16", "m5") for path in (SHARED / "logs" / kind).iterdir()]
    assert sum(both_ways(path.read_bytes()) for path in paths) > 400


def test_the_three_formats_of_one_survey_agree():
    for make in logs.FORMATS.values():
        lines = read_content(make(30).encode(), "log").lines
        rises = [rise for _points, rises in logs.survey(30) for rise in rises]
        assert [s.dh_m for _line, stations in lines for s in stations] == pytest.approx(rises, abs=1e-9)


@pytest.mark.parametrize("piece", [1, 3, 1000])
def test_rows_are_the_same_wherever_the_text_is_cut(piece, monkeypatch):
    monkeypatch.setattr(text, "_PIECE", piece)
    assert text.decode(b"a\r\nb\r\r\n\nc\rd\r\re\n", "f").rows == ["a", "b", "", "c", "d", "", "e", ""]


def test_a_wide_word_beyond_any_survey_is_refused_either_way(both_ways):
    rows = [[word[:7] + "0" * 8 + word[7:] for word in row.split()] for row in logs.gsi(1).splitlines()]
    log = "".join(f"*{' '.join(words)} \n" for words in rows)
    assert both_ways(log.encode()) == 20
    # Without its result row a station stays open, so the next one goes row by row too.
    for word, quick in (("331..8+", 19), ("32...8+", 19), ("4100000 83...8+", 18)):
        assert both_ways(log.replace(f"{word}0", f"{word}9", 1).encode()) == quick


def test_a_plain_field_book_reads_as_one_that_needs_a_closer_look(monkeypatch):
    def read(data):
        try:
            return read_content(data, "book")
        except InputError as error:
            return str(error)

    rng = random.Random(1)
    tables = [damaged(logs.book(3).encode(), rng) for _ in range(150)]
    tables.append(b"line,from,to,bs,fs\n,A,B,1,2\nx,B,C,1,2\n,D,E,1,2\n,E,F,1,2\nx,F,G,1,2\n")
    quick = list(map(read, tables))
    assert [(line.name, len(stations)) for line, stations in quick[-1].lines] == [("", 1), ("x", 1), ("x", 3)]
    monkeypatch.setattr("levelgui.formats.tables.books._book_plain_stations", lambda *_: False)
    assert list(map(read, tables)) == quick
