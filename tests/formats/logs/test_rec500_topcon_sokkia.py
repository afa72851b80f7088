import pytest

from levelgui.model import InputError
from tests.formats.samples import REC500, SOKKIA, TOPCON, read, said


def test_rec500_in_feet_and_cut_short():
    assert read(REC500, unit="ft").lines[0][1][0].dh_m == pytest.approx(0.09144)
    cut = read(REC500[: REC500.index("1.0000") + 3])
    assert (len(cut.lines[0][1]), "row 6: This row is not used" in said(cut)) == (1, True)
    assert "differ by 100.00 mm from the instrument's total" in said(read(REC500.replace("0.4000", "0.5000")))


def test_topcon_double_readings_units_and_feet():
    rows = [
        "c,22,J," + "," * 15 + "A,+100000,0",
        *(f"{k},22,{v},+2000,0,1,0,{p}" for k, v, p in zip("gijh", (15000, 12000, 12002, 15000), "ABBA", strict=True)),
    ]
    ((line, (station,)),) = read("\n".join(rows)).lines
    assert (line.start_height_m, station.dh_m, station.length_m) == pytest.approx((100, 0.2999, 40))
    with pytest.raises(InputError, match=r"row 1.*feet"):
        read(TOPCON.replace(",28,", ",24,"))


def test_sokkia_starts_a_line_where_the_staff_jumps():
    content = read(SOKKIA + "0006,0007,0,1,1,9,1.5,0,\n0007,0008,0,1,2,9,1.0,0,\n")
    assert [(stations[0].back, stations[-1].fore) for _line, stations in content.lines] == [("A", "B"), ("7", "8")]
    assert "never tried on a real file" in said(content)
