"""One small, invented file of each format."""

from levelgui.formats.options import ReadOptions
from levelgui.formats.reading import read_content
from tests.support import EXAMPLE_LOG


def m5(*rows, unit="m"):
    """A string is a text row; (id, {tag: value}) a data row. An id ending in # is struck out."""
    out = []
    for number, row in enumerate(rows, 1):
        if isinstance(row, str):
            kind, info, values = "TO ", f"{row:<23}", {}
        else:
            kind, info, values = "KD1", f"{row[0].rstrip('#'):>8}{'#####' * row[0].endswith('#'):<15}", row[1]
        cells = [f"{tag:<2} {value:>14.5f} {unit:<4}" for tag, value in values.items()] + [" " * 22] * 3
        out.append(f"For M5|Adr {number:>5}|{kind} {info}   7|" + "|".join(cells[:3]) + "| ")
    return "\r\n".join(out)


START = ("Start-Line       BF", ("A", {"Z": 100}))
M5_LINE = m5(
    *START,
    *(("A", {"Rb": 1.5, "HD": 20}), ("T", {"Rf": 1.2, "HD": 20}), ("T", {"Z": 100.3})),
    *(("T#", {"Rb": 9, "HD": 20}), "Measurement repeated", ("T", {"Rb": 1.1, "HD": 20})),
    *(("K", {"Rz": 0.7, "HD": 5, "Z": 100.7}), ("B", {"Rf": -1.0, "HD": 20}), ("B", {"Z": 102.4})),
)


def rec500(*rows):
    out = []
    for number, (info, values) in enumerate(rows, 1):
        cells = [
            f"{tag:<2}{values[tag]:>{width}.4f}" if tag in values else " " * (width + 2)
            for tag, width in ((next(iter(values), ""), 12), ("HD", 13), ("Z", 9))
        ]
        out.append(
            f"{number:>7} {info:<23}   7 " + " ".join([" " * 14 if list(values) == ["Z"] else cells[0], *cells[1:]])
        )
    return "\r\n".join(out)


def point(name, **values):
    return f"{name:>8}", values


# Each holds the line A to T (+0.3 m) to B (+0.1 m), with sights of 20 m.
REC500 = rec500(
    ("Start-Line       BF", {}),
    point("A", Z=0),
    point("A", Rb=1.5, HD=20),
    point("T", Rf=1.2, HD=20),
    point("T", Rb=1.1, HD=20),
    point("B", Rf=1.0, HD=20),
    point("B", Sh=0.4),
)
TOPCON = """b,28,JOB,A,+10000000,2401021200,,
g,28,+150000,+20000,+10150000,3,0,A,,1201,X
i,28,+120000,+20000,+10030000,3,0,T,,1202,X
g,28,+110000,+20000,+10140000,3,0,T,,1203,X
k,28,+70000,+5000,+10070000,3,0,K,,1204,X
i,28,+100000,+20000,+10040000,3,0,B,,1205,X
z,28,1
"""
SOKKIA = """SDL30,1000,001234,JOB1,0,5,,,
0001,000A,0,1,1,20.00,1.5000,0.0000,
0002,000T,0,1,2,20.00,1.2000,0.3000,
0003,000T,0,1,1,20.00,1.1000,0.3000,
0004,000K,0,1,3,5.00,0.7000,0.7000,
0005,000B,0,1,2,20.00,1.0000,0.4000,
"""
BOOK = "Point,BS,IS,FS,Back dist,Fore dist\nA,1.5,,,20,\nT,1.1,,1.2,20,20\nK,,0.7,,,\nB,,,1.0,,20\n"
STATIONS = "From,To,Backsight,Foresight,Back distance,Fore distance\nA,T,1.5,1.2,20,20\nT,B,1.1,1.0,20,20\n"
STARNET = """# two lines
E A 100.0 !   'a benchmark
C B 500 800 100.4 * * 0.002
L A-T 0.3 40.5
l T-B 0.1 40.0 0.0004
D A-B 80.0
"""
GAMA = """<?xml version="1.0"?>
<gama-local xmlns="http://www.gnu.org/software/gama/gama-local"><network axes-xy="sw">
<parameters sigma-apr="2"/><points-observations>
<point id="A" z="100" x="1" y="2" fix="xyz"/><point id="T" adj="z"/><point id="B" adj="z"/>
<height-differences><dh from="A" to="T" val=".3" dist="0.25"/></height-differences>
<height-differences><dh from="T" to="B" val="0.1" stdev="9"/><dh from="B" to="A" val="-0.401"/>
<cov-mat dim="2" band="1">4 -3 9</cov-mat></height-differences>
<coordinates><point id="B" z="100.402"/><cov-mat dim="1" band="0">16</cov-mat></coordinates>
</points-observations></network></gama-local>
"""
ALL = {"gsi": EXAMPLE_LOG.read_text()[:3000], "m5": M5_LINE, "rec500": REC500, "topcon": TOPCON, "sokkia": SOKKIA}
ALL |= {"book": BOOK, "stations": STATIONS, "starnet": STARNET, "gama": GAMA}


def read(text, **options):
    return read_content(text.encode() if isinstance(text, str) else text, "f", ReadOptions(**options))


def said(content):
    return " | ".join(map(str, content.source.notices))


def doubts(content):
    """The questions and warnings on a file: all that keeps it from Accept."""
    warnings = [said for said in content.source.notices if said.level == "warning"]
    return [str(said) for said in (*(question.text for question in content.source.questions), *warnings)]
