"""Builders of test data, and the dense solution that the engine is held against."""

import itertools
import json
import random
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pypdfium2
import pytest
from msgspec.structs import replace

from levelgui.model import Cycle, Mark, Project, Run, Settings
from levelgui.model.edits.project import choose_class
from levelgui.model.presets import find_class
from levelgui.paths import resource

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
CASES = Path(__file__).parent / "cases"
FIXTURES = Path(__file__).parent / "fixtures"
EXAMPLE_LOG = resource("examples", "synthetic-site.gsi")
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data in ../shared/data is absent")


def shared_json(*parts):
    return json.loads(SHARED.joinpath(*parts).read_text("utf-8")) if SHARED.is_dir() else {}


def project_of(rows, marks=None, **settings):
    """Rows are (start, end, dh, stations). A number among the marks is a fixed height."""
    runs = tuple(Run(i + 1, *row) for i, row in enumerate(rows))
    marks = {name: m if isinstance(m, Mark) else Mark("fixed", m) for name, m in (marks or {}).items()}
    return Project(settings=Settings(**settings), marks=marks, cycles=(Cycle(runs=runs),))


def grid_pairs(side):
    cells = itertools.product(range(side), repeat=2)
    steps = ((x, y, x + dx, y + dy) for x, y in cells for dx, dy in ((1, 0), (0, 1)))
    return [(f"P{x}_{y}", f"P{u}_{v}") for x, y, u, v in steps if u < side and v < side]


def observed(pairs, seed=0, sigma=0.0003, stations=4, errors=None):
    """Noisy rows on invented heights, and those heights. `errors` adds blunders by row."""
    rng = random.Random(seed)
    heights = {name: round(rng.uniform(100, 130), 4) for pair in pairs for name in pair}
    rows = [
        (a, b, heights[b] - heights[a] + rng.gauss(0, sigma * stations**0.5) + (errors or {}).get(i, 0), stations)
        for i, (a, b) in enumerate(pairs)
    ]
    return rows, heights


def random_project(seed, marks=7, runs=11, roles=("fixed", "fixed", "weighted", "datum"), spread=0.5, **settings):
    """A multigraph with parallel runs, loops, several parts and any mix of control."""
    rng = random.Random(seed)
    heights = {f"M{i}": rng.uniform(0, 50) for i in range(rng.randint(2, marks))}
    rows = []
    for _ in range(rng.randint(1, runs)):
        a, b = rng.sample(list(heights), 2) if rng.random() < 0.95 else [rng.choice(list(heights))] * 2
        sigma = 0.001 * 10 ** rng.uniform(-spread, spread)
        rows.append((a, b, heights[b] - heights[a] + rng.gauss(0, sigma), rng.randint(1, 6), None, sigma))
    chosen = rng.sample(list(heights), min(len(heights), rng.randint(0, 3)))
    control = {name: Mark(rng.choice(roles), heights[name] + rng.gauss(0, 0.001), 0.002) for name in chosen}
    return project_of(rows, control, **settings)


def correlated(project, seed):
    """With each run correlated to the next."""
    rng, count = random.Random(seed), len(project.cycles[0].runs)
    return replace(project, run_correlations=tuple((i, i + 1, rng.uniform(-0.45, 0.45)) for i in range(1, count)))


def dense(project):
    """The textbook solution of the bordered normal equations. Every run must have its own σ."""
    runs = project.cycles[0].runs
    names = list(dict.fromkeys(name for run in runs for name in (run.start, run.end)))
    marks = [project.marks.get(name, Mark()) for name in names]
    unit = np.eye(len(names))
    weighted = [i for i, mark in enumerate(marks) if mark.role == "weighted"]
    design = np.array([unit[names.index(r.end)] - unit[names.index(r.start)] for r in runs] + list(unit[weighted]))
    values = np.array([r.dh_m for r in runs] + [marks[i].height_m for i in weighted]) * 1e3
    sigma = np.array([r.sigma_m for r in runs] + [marks[i].sigma_m for i in weighted]) * 1e3

    conditions = [(unit[i], mark.height_m * 1e3) for i, mark in enumerate(marks) if mark.role == "fixed"]
    reach = np.linalg.matrix_power(abs(design.T @ design) + unit, len(names)) > 0
    adrift = np.zeros(len(names), dtype=bool)
    for part in {tuple(np.flatnonzero(row)) for row in reach}:
        if not any(marks[i].role in ("fixed", "weighted") for i in part):
            datum = [i for i in part if marks[i].role == "datum"]
            adrift[list(part)] = not datum
            conditions.append((unit[datum or [min(part)]].sum(0), sum(marks[i].height_m * 1e3 for i in datum)))
    border = np.array([row for row, _ in conditions]).reshape(-1, len(names))
    coefficients = np.eye(len(sigma))
    for a, b, rho in project.run_correlations:
        coefficients[a - 1, b - 1] = coefficients[b - 1, a - 1] = rho
    weights = np.linalg.inv(coefficients * np.outer(sigma, sigma))
    normal = design.T @ weights @ design
    system = np.block([[normal, border.T], [border, np.zeros((len(border),) * 2)]])
    heights = np.linalg.solve(system, np.r_[design.T @ weights @ values, [v for _, v in conditions]])[: len(names)]
    cofactors = np.linalg.inv(system)[: len(names), : len(names)]
    influence = cofactors @ design.T @ weights
    return SimpleNamespace(
        heights=heights / 1e3,
        adrift=adrift,
        variance=cofactors.diagonal() / 1e6,
        residual=(design @ heights - values) / 1e3,
        sigma=sigma / 1e3,
        influence=influence,
        weights=weights * 1e6,
        redundancy_matrix=np.eye(len(values)) - design @ influence,
        freedom=len(values) - len(names) + len(conditions),
    )


def gsi_rows(*blocks):
    """GSI-8 from short rows: "?1" opens a line, "!331" repeats, and (id, {word index: metres}) is a block."""
    rows = []
    for number, block in enumerate(blocks, 1):
        if isinstance(block, str):
            rows.append(f"41{number:04d}+{block[0]}{block[1:]:.>7} ")
        else:
            words = [f"{wi:.<5}8{round(value * 1e5):+09d} " for wi, value in block[1].items()]
            rows.append(f"11{number:04d}+{block[0]:0>8} " + "".join(words))
    return "\r\n".join(rows) + "\r\n"


def gsi_line(points, rises):
    blocks, height = ["?1", (points[0], {"83": 0})], 0
    for (back, fore), rise in zip(itertools.pairwise(points), rises, strict=True):
        height += rise
        blocks += [(back, {"32": 20, "331": 1.5 + rise}), (fore, {"32": 21, "332": 1.5})]
        blocks.append((fore, {"574": 41, "83": height}))
    return blocks


def signed(polygons):
    """Polygons by edges: 1 forwards, -1 backwards."""
    return polygons.circuits.spelled_out(polygons.chains).matrix(polygons.network.edge_count)


def under(project, name):
    """With this class chosen."""
    return choose_class(project, find_class(project, name))


def pdf_pages(data):
    """The text of each page, with its line breaks as blanks."""
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(data)]


def pdf_text(data):
    return " ".join(pdf_pages(data))
