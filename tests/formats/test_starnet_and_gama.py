import pytest

from levelgui.engine.analysis import analyze
from levelgui.formats.options import Ambiguous
from levelgui.model import InputError, Mark, Project
from levelgui.model.edits.files import add_files
from tests.formats.samples import GAMA, STARNET, read, said


def test_starnet_records_and_options():
    content = read(STARNET)
    assert [(r.label, r.dh_m, r.length_m, r.sigma_m) for r in content.runs] == [
        ("A → T", 0.3, 40.5, None),
        ("T → B", 0.1, 40, 0.0004),
    ]
    assert content.marks == {"A": Mark("fixed", 100), "B": Mark("weighted", 100.4, 0.002, 800, 500)}
    assert "not used: D (1)" in said(content)
    (run,) = read(".unit FeetUS\n.lw turns\n.sep :\nL A-1:B 39.37 4\n.data off\nL X:Y 1 1\n").runs
    assert (run.start, run.dh_m, run.station_count) == ("A-1", pytest.approx(12), 4)
    with pytest.raises(Ambiguous, match="third-item"):
        read("L A-B 1.0 4\n")
    assert read("L A-B 1.0 4\n", third_item="length").runs[0].length_m == 4


def test_gama_weights_correlations_and_axes():
    content = read(GAMA)
    assert [run.sigma_m for run in content.runs] == [0.001, 0.002, 0.003]
    assert content.run_correlations == ((1, 2, -0.5),)
    assert content.marks == {"A": Mark("fixed", 100, None, -2, -1), "B": Mark("weighted", 100.402, 0.004)}
    polygons = analyze(add_files(Project(), 0, [content])).polygons
    (loop,) = (i for i in range(len(polygons)) if len(polygons.run_ids(i)) == 3)
    assert polygons.sigma[loop] ** 2 == pytest.approx((1 + 4 + 9 - 2 * 3) * 1e-6)
    legacy = GAMA.replace('"1.0"', '"1.0" encoding="cp-1251"').replace('"T"', '"Рп"').encode("cp1251")
    assert read(legacy).runs[0].end == "Рп"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("4 -3 9", "4 -7 9", "row 7.*positive definite"),
        ("4 -3 9", "4 9", "row 7.*does not fit"),
        (' dist="0.25"', "", "row 5.*needs stdev"),
        ("</network>", "", "row 9.*damaged"),
        ("<parameters", "<a>" * 100_000, "nested"),
        ("<gama-local ", '<!DOCTYPE g [<!ENTITY a "b">]><gama-local ', "entities"),
    ],
    ids=range(6),
)
def test_bad_gama(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(GAMA.replace(old, new))


def test_nothing_reaches_outside_the_file(write):
    other = write("L X-Y 1.0 10.5\n", "other.dat")
    with pytest.raises(InputError, match="entities"):
        read(GAMA.replace("<gama-local ", f'<!DOCTYPE g [<!ENTITY e SYSTEM "{other.as_uri()}">]><gama-local '))
    with_dtd = GAMA.replace("<gama-local ", f'<!DOCTYPE g SYSTEM "{other.as_uri()}"><gama-local ')
    assert len(read(with_dtd.replace("<parameters", f'<xi:include href="{other.as_uri()}"/><parameters')).runs) == 3
    content = read(f"{STARNET}.include {other}\n")
    assert (len(content.runs), "is not read" in said(content)) == (2, True)
