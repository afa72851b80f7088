"""What is skipped, reused or left to a worker must not show."""

import random
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from levelgui.gui.chart_view import ChartView
from levelgui.gui.jobs import TO_SHOW
from levelgui.gui.tables.model import LONG
from levelgui.gui.tables.sort_keys import sort_key
from levelgui.gui.tables.view import RowsView
from levelgui.model.edits.runs import change_runs, delete_runs
from levelgui.model.values import natural
from levelgui.report.chart import Chart, Series
from levelgui.report.columns import Column
from tests.benchmarks import logs
from tests.support import grid_pairs, observed, project_of


def on_screen_and_afresh(user):
    user.settle()
    user.qtbot.wait(30)
    page = user.window.pages.currentWidget()
    corner = page.mapTo(user.window, page.rect().topLeft())
    shown = user.window.screen().grabWindow(user.window.winId(), corner.x(), corner.y(), page.width(), page.height())
    return [picture.toImage().convertToFormat(QImage.Format.Format_RGB32) for picture in (shown, page.grab())]


@pytest.mark.parametrize("pane", ["Findings", "Polygons", "Intervals", "Reliability"])
def test_repainting_only_what_changed_leaves_nothing_stale(user, pane):
    document = user.document
    document.reset(project_of(observed(grid_pairs(4))[0], {"P0_0": 100.0}))
    user.settle()
    user.tab(pane)
    dh_m = document.cycle.runs[1].dh_m
    for changes in ({"dh_m": dh_m + 1e-4}, {"dh_m": dh_m + 0.05}, {"station_count": 9}, {"enabled": False}, None):
        before = on_screen_and_afresh(user)[0]
        document.apply(
            "e", lambda p, changes=changes: change_runs(p, [2], **changes) if changes else delete_runs(p, [3])
        )
        shown, afresh = on_screen_and_afresh(user)
        assert shown == afresh
        assert shown != before


def test_ticks_follow_an_undo(user):
    user.press("Example: settlement of a building")
    marks = user.tab("Stable marks").marks
    row = marks.rows.rows.index("Rp1")
    user.tick(marks, row)
    on_screen_and_afresh(user)
    user.document.history.undo()
    shown, afresh = on_screen_and_afresh(user)
    assert shown == afresh
    assert marks.rows.index(row, 0).data(Qt.ItemDataRole.CheckStateRole) == Qt.CheckState.Checked


def test_a_card_that_is_used_again_acts_on_its_new_finding(user):
    cards = []
    for wrong in (10, 20):
        runs = project_of(observed(grid_pairs(5), errors={wrong: 0.0234})[0]).cycles[0].runs
        user.document.apply("e", lambda project, runs=runs: project.with_cycle(0, runs=runs))
        user.settle()
        cards.append(user.window.network.findings.cards.cards[1])
        user.press("Show")
        assert user.document.selection.runs == {wrong + 1}
        assert "(L1)" not in user.text()
        user.press("Statistics")
        assert "The robust (L1) adjustment agrees." in user.text()
    assert cards[0] is cards[1]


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


def test_a_large_sketch_catches_up_by_itself(user, monkeypatch):
    monkeypatch.setattr("levelgui.gui.canvas.view._LARGE", 0)
    user.document.reset(project_of(observed(grid_pairs(4))[0]))
    user.qtbot.waitUntil(lambda: len(user.canvas.scene.sketch.runs) == 24)
    user.document.apply("e", lambda project: delete_runs(project, [3]))
    user.qtbot.waitUntil(lambda: len(user.canvas.scene.sketch.runs) == 23)
    shown, afresh = on_screen_and_afresh(user)
    assert shown == afresh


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


def test_what_is_to_be_shown_is_shown_once_a_large_sketch_is_ready(user, monkeypatch):
    monkeypatch.setattr("levelgui.gui.canvas.view._LARGE", 0)
    user.document.reset(project_of(observed(grid_pairs(12))[0]))
    user.settle()
    user.canvas.zoom(8, user.canvas.screen_position("P11_11"))
    assert not user.canvas.rect().contains(user.canvas.screen_position("P0_0").toPoint())
    user.document.apply("e", lambda project: delete_runs(project, [50]))
    user.document.reveal(marks=["P0_0"])
    user.settle()
    assert user.canvas.rect().contains(user.canvas.screen_position("P0_0").toPoint())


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


def test_a_chart_that_was_hidden_shows_its_newest_data_whole(qtbot):
    view = ChartView()
    qtbot.addWidget(view)
    for top in (1.0, 50.0):
        view.hide()
        view.show_chart(Chart("x", "y", [Series("a", np.array([2.0, 3, 9]), np.array([-4, np.nan, top]), "#000000")]))
        view.show()
        qtbot.wait(1)
        qtbot.waitUntil(lambda: not view.findChild(QTimer, TO_SHOW).isActive())
        (left, right), (low, high) = view.plot.getPlotItem().viewRange()
        assert 1 < left < 2 < 9 < right < 10
        assert -8 < low < -4 < top < high < top + 4


def test_stations_that_a_worker_lists_follow_a_deletion(user, book, monkeypatch):
    monkeypatch.setattr("levelgui.gui.tables.sheets._MANY_RUNS", 0)
    user.document.apply("e", lambda project: delete_runs(project, [project.cycles[0].runs[0].id]))
    left = [station for run in user.document.cycle.runs for station in run.stations]
    assert [book.rows.item(row).station for row in range(book.rows.draft_row)] == left
