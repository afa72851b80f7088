"""Writes the bundled examples. They are synthetic: seeded noise on invented heights."""

import datetime
import math
import random
from pathlib import Path

from msgspec.structs import replace

from levelgui.formats import project_file
from levelgui.formats.reading import read_content
from levelgui.model import Cycle, Project, Settings
from levelgui.model.edits.files import add_files
from levelgui.model.edits.marks import change_mark
from levelgui.model.studies import MarkPair, Monitoring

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


def monitoring() -> None:
    """A building whose east end sinks, and one of four benchmarks that is knocked down before cycle 5."""
    places = {"Rp1": (-30, -20), "Rp2": (-25, 45), "Rp3": (85, 50), "Rp4": (90, -25)}
    places |= {
        f"W{i + 1}": xy
        for i, xy in enumerate([(0, 0), (20, 0), (40, 0), (60, 0), (60, 24), (40, 24), (20, 24), (0, 24)])
    }
    routes = "Rp1-Rp2:3 Rp2-Rp3:4 Rp3-Rp4:3 Rp4-Rp1:4 Rp1-W1:2 Rp2-W8:2 Rp3-W5:2 Rp4-W4:2 W8-W1:1 "
    routes += " ".join(f"W{i}-W{i + 1}:1" for i in range(1, 8))
    cycles = tuple(Cycle(str(i + 1), datetime.date(2023 + i // 4, 1 + 3 * (i % 4), 15)) for i in range(8))
    project = Project(
        "Synthetic example: settlement of a building", Settings(class_name="I", turning_points="numeric"), cycles=cycles
    )
    for i in range(len(cycles)):
        heights = {name: 120 + 0.004 * x + 0.01 * y for name, (x, y) in places.items()}
        for name, (x, y) in places.items():
            heights[name] -= (0.002 + 0.00017 * x + 0.00004 * y) * (1 - math.exp(-i / 4)) * name.startswith("W")
        heights["Rp4"] -= 0.003 * (i >= 4)
        project = add_files(
            project, i, [read_content(gsi_log(heights, routes, 0.00013, 10 + i, {}), f"cycle-{i + 1}.gsi")]
        )
    for name, (x, y) in places.items():
        project = change_mark(project, name, east_m=5000.0 + x, north_m=2000.0 + y)
        if name.startswith("Rp"):
            project = change_mark(project, name, role="datum", height_m=round(120 + 0.004 * x + 0.01 * y, 4))
    pairs = (MarkPair("W1", "W4"), MarkPair("W4", "W5"))
    watched = Monitoring(warning_m=0.008, alarm_m=0.015, pairs=pairs, profile=tuple(f"W{i}" for i in range(1, 9)))
    project_file.save(replace(project, monitoring=watched), FOLDER / "synthetic-monitoring.lvl")


if __name__ == "__main__":
    site()
    monitoring()
