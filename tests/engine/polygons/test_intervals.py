import pytest

from levelgui.engine.polygons import IntervalModel
from levelgui.model import Settings
from levelgui.report.network.interval_views import table_in_mm, table_in_sigma

# Burak and Hrynishak (2010): Min and Max for m = 1, 2, 3 in σ, then for classes I, II, III in mm.
PAPER = {
    5: "3.12 5.82 3.30 5.64 3.52 5.43  0.50 0.93 0.94 1.75 2.03 3.78",
    10: "4.30 8.35 4.42 8.23 4.54 8.11  0.69 1.34 1.29 2.50 2.80 5.43",
    15: "5.22 10.27 5.31 10.18 5.41 10.08  0.84 1.64 1.57 3.08 3.39 6.68",
    20: "6.00 11.88 6.08 11.81 6.16 11.73  0.96 1.90 1.80 3.57 3.90 7.72",
    25: "6.70 13.30 6.77 13.23 6.84 13.16  1.07 2.13 2.01 3.99 4.35 8.65",
    30: "7.32 14.59 7.39 14.52 7.45 14.46  1.17 2.33 2.20 4.38 4.76 9.48",
}


@pytest.mark.parametrize("n", PAPER)
def test_tables_1_and_2_to_the_printed_digit(n):
    classes = [(c.name, c.sigma_station_m) for c in Settings().classes[:3]]
    columns = table_in_sigma(IntervalModel())[1:] + table_in_mm(IntervalModel(), classes)[1:]
    assert [column.text(column.get(n)) for column in columns] == PAPER[n].split()


def test_station_limit_from_the_table():
    assert [IntervalModel().station_limit(size) for size in (10.26, 10.28, 14.6, 1.9)] == [14, 15, 30, None]


def test_min_and_max_are_caught_a_quarter_and_three_quarters_of_the_time():
    model = IntervalModel(0.3)
    assert [model.probability(size, 15) for size in model.interval(15)] == pytest.approx([0.25, 0.75], abs=2e-3)
