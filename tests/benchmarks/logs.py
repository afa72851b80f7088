"""The same seeded survey as a GSI log, an M5 log and a field book in CSV: lines of 20 stations on a grid."""

import random
from functools import partial
from itertools import pairwise

from tests.support import grid_pairs, gsi_line, gsi_rows


def survey(lines):
    """The points and the rises of each line."""
    rng, pairs = random.Random(1), grid_pairs(round((lines / 2) ** 0.5) + 1)[:lines]
    heights = {name: rng.uniform(0, 3) for pair in pairs for name in pair}
    for a, b in pairs:
        rises = [rng.uniform(-0.4, 0.4) for _ in range(20)]
        closing = (heights[b] - heights[a] + rng.gauss(0, 0.001) - sum(rises)) / 20
        yield ([a, *(str(i) for i in range(1, 20)), b], [round(rise + closing, 5) for rise in rises])


def gsi(lines):
    blocks = [block for points, rises in survey(lines) for block in gsi_line(points, rises)]
    return "".join(gsi_rows(*blocks[i : i + 9000]) for i in range(0, len(blocks), 9000))


def m5(lines, order="BF"):
    rows = []

    def row(info, kind="KD1", **values):
        cells = [f"{tag:<3}{value:14.5f} m   " for tag, value in values.items()]
        cells = [" " * 22] * 2 + cells if "Z" in values else cells + [" " * 22] * (3 - len(cells))
        rows.append(f"For M5|Adr {(len(rows) + 1) % 100_000:5}|{kind:<3} {info:<23}{name:>4}|{'|'.join(cells)}| \r\n")

    for line, (points, rises) in enumerate(survey(lines), 1):
        name = str(line)
        height = 100.0
        row(f"Start-Line{order:>11}", "TO")
        row(f"{points[0]:>8}", Z=height)
        for (back, fore), rise in zip(pairwise(points), rises, strict=True):
            height += rise
            for side in order:
                point, values = (back, {"Rb": 1.5 + rise, "HD": 20}) if side == "B" else (fore, {"Rf": 1.5, "HD": 21})
                row(f"{point:>8}      20.0 C  1", **values)
            row(f"{fore:>8}", Z=height)
        row(f"{points[-1]:>8}", Sh=height - 100)
        row(f"{points[-1]:>8}", "KD2", Db=400, Df=420)
        row("End-Line", "TO")
    return "".join(rows)


def book(lines):
    rows = ["line,from,to,backsight_m,foresight_m,back_distance_m,fore_distance_m\n"]
    for name, (points, rises) in enumerate(survey(lines), 1):
        rows += [
            f"{name},{a},{b},{1.5 + rise:.5f},1.50000,20,21\n"
            for (a, b), rise in zip(pairwise(points), rises, strict=True)
        ]
    return "".join(rows)


FORMATS = {"gsi": gsi, "dat": m5, "bffb.dat": partial(m5, order="BFFB"), "csv": book}


def write_log(folder, suffix="gsi", stations=100_000):
    path = folder / f"big.{suffix}"
    path.write_bytes(FORMATS[suffix](stations // 20).encode())
    return path
