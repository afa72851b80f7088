"""Writes the bundled examples. They are synthetic: seeded noise on invented heights."""

import math
import random
from pathlib import Path

from msgspec.structs import replace

from levelgui.formats import project_file
from levelgui.formats.reading import read_content
from levelgui.model import Project
from levelgui.model.edits.files import add_files
from levelgui.model.edits.marks import change_mark

FOLDER = Path(__file__).resolve().parent.parent / "resources" / "examples"
SITE = {"Rp1": 152.310, "Rp2": 149.875, "A": 151.642, "B": 150.918, "C": 151.207, "D": 151.163}
SITE |= {"E": 150.896, "F": 149.731, "G": 150.122, "H": 151.055, "K": 149.214}
SITE_LINES = "Rp1-A:4 A-B:6 B-Rp2:6 Rp1-C:4 C-D:4 D-F:6 F-Rp2:4 A-D:4 B-F:6"
SITE_LINES += " C-E:4 E-G:6 G-F:4 D-G:4 E-H:4 H-Rp1:6 G-K:2 K-G:2"
MISNAMED = {"D-G": "C"}  # the planted blunder: this line really started at C


def _word(index: str, metres: float) -> str:
    return f"{index}{round(metres * 1e5):+09d}"


def gsi_log(heights: dict[str, float], lines: str, sigma_m: float, seed: int, really_from: dict[str, str]) -> bytes:
    noise = random.Random(seed)
    rows: list[str] = []

    def block(point: str, *words: str) -> None:
        rows.append(" ".join([f"11{len(rows) + 1:04d}+{point:0>8}", *words]))

    for line in lines.split():
        route, count = line.split(":")[0], int(line.split(":")[1])
        start, end = route.split("-")
        rows.append(f"41{len(rows) + 1:04d}+?......1")
        block(start, _word("83..18", 0))
        first = heights[really_from.get(route, start)]
        ground = [first + (heights[end] - first) * i / count for i in range(count + 1)]
        ground[1:-1] = [height + noise.uniform(-0.3, 0.3) for height in ground[1:-1]]
        points = [start, *map(str, range(1, count)), end]
        height = length = balance = 0.0
        for i in range(count):
            level = max(ground[i : i + 2]) + noise.uniform(1.0, 1.4)
            back, fore = (round(level - h + noise.gauss(0, sigma_m / math.sqrt(2)), 5) for h in ground[i : i + 2])

            to_back = noise.uniform(18, 32)
            to_fore = to_back + noise.uniform(-0.4, 0.4)
            height, length, balance = (height + back - fore, length + to_back + to_fore, balance + to_back - to_fore)
            block(points[i], _word("32...8", to_back), _word("331.08", back))
            block(points[i + 1], _word("32...8", to_fore), _word("332.08", fore))
            block(points[i + 1], _word("573..8", balance), _word("574..8", length), _word("83..08", height))
    return "".join(f"{row} \r\n" for row in rows).encode()


def site() -> None:
    log = gsi_log(SITE, SITE_LINES, 0.00024, 3, MISNAMED)
    (FOLDER / "synthetic-site.gsi").write_bytes(log)
    project = add_files(Project(), 0, [read_content(log, "synthetic-site.gsi")])
    for name in ("Rp1", "Rp2"):
        project = change_mark(project, name, role="fixed", height_m=SITE[name])
    project = replace(project, title="Synthetic example: a site network with one planted blunder")
    project_file.save(project, FOLDER / "synthetic-site.lvl")


if __name__ == "__main__":
    site()
