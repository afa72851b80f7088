import random
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from levelgui.gui.tables import RowsView
from levelgui.gui.tables.model import LONG
from levelgui.gui.tables.sort_keys import sort_key
from levelgui.model.edits.runs import delete_runs
from levelgui.model.values import natural
from levelgui.report.document import Column
from tests.benchmarks import logs


@pytest.fixture
def book(user, write):
    user.drop(write(logs.gsi(84), "long.gsi"))
    view = user.tab("Stations")
    assert len(view.rows.rows) > LONG
    return view


def test_a_long_table_sorts_and_filters_as_a_short_one(user, book):
    model, keys = book.rows, [column.key for column in book.rows.columns]

    def shown():
        user.settle()
        return [model.item(row).station for row in range(len(model.order))]

    stations = shown()
    book.sortByColumn(keys.index("source"), Qt.SortOrder.DescendingOrder)
    assert shown() == stations[::-1]
    book.sortByColumn(keys.index("backsight"), Qt.SortOrder.AscendingOrder)
    for text in ("p1", "p1_", "P1_2\n"):  # the last of several quick requests counts
        user.tables.filter.setText(text)
    wanted = [s for run in user.document.cycle.runs for s in run.stations if "P1_2" in (run.start, run.end)]
    assert shown() == sorted(wanted, key=lambda station: station.backsights[0].value_m)
    gone = random.Random(1).choice([run for run in user.document.cycle.runs if run.start == "P1_2"])
    user.document.apply("e", lambda project: delete_runs(project, [gone.id]))
    assert len(shown()) == len(wanted) - 20


def test_copying_a_long_table(user, book):
    book.selectAll()
    book.copy(headings=True)
    rows = QApplication.clipboard().text().splitlines()
    assert len(rows) == 1 + 84 * 20
    assert rows[1].split("\t")[:3] == ["P0_0 → P1_0", "P0_0", "1"]
    assert "P0_0 → P1_0</td>" in QApplication.clipboard().mimeData().html()


@pytest.mark.parametrize("seed", range(20))
def test_names_sort_in_arrays_as_they_do_one_by_one(seed):
    rng = random.Random(seed)
    pieces = ["Rp", "rp", "Рп", "ß", "SS", "0", "00", "7", "10", "9" * 13, " ", "-", "/", ":", "é", "北", "😀"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 5))) for _ in range(rng.choice([1, 5, 300]))]
    values = texts * rng.choice([1, 40]) + [None] * rng.choice([0, 2])
    found = [values[i] or "" for i in np.argsort(sort_key(values), kind="stable")]
    assert found == sorted((value or "" for value in values), key=lambda text: (not text, natural(text)))


@pytest.mark.parametrize("order", list(Qt.SortOrder))
def test_stations_sorted_by_run_keep_their_order_within_it(user, book, order):
    stations = [(run, station) for run in user.document.cycle.runs for station in run.stations]
    stations.sort(key=lambda pair: (natural(pair[0].start), natural(pair[0].end)), reverse=bool(order.value))
    book.sortByColumn(0, order)
    user.settle()
    assert [book.rows.item(row).station for row in range(len(stations))] == [station for _run, station in stations]


def test_rows_that_come_while_a_long_table_is_put_in_order_win(qtbot):
    view, columns = RowsView(), [Column("n", "n", lambda n: newer_shown.wait(10) and n, 0)]
    newer_shown = threading.Event()
    qtbot.addWidget(view)
    view.sortByColumn(0, Qt.SortOrder.DescendingOrder)

    def newer():
        view.rows.set_rows([Column("n", "n", float, 0)], [1, 3, 2])
        newer_shown.set()

    QTimer.singleShot(0, newer)
    view.rows.set_rows(columns, range(LONG + 1))
    assert [view.rows.item(row) for row in range(view.rows.rowCount())] == [3, 2, 1]


def test_stations_that_a_worker_lists_follow_a_deletion(user, book, monkeypatch):
    monkeypatch.setattr("levelgui.gui.tables.sheets._MANY_RUNS", 0)
    user.document.apply("e", lambda project: delete_runs(project, [project.cycles[0].runs[0].id]))
    left = [station for run in user.document.cycle.runs for station in run.stations]
    assert [book.rows.item(row).station for row in range(book.rows.draft_row)] == left
