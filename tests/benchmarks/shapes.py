"""Seeded networks of three shapes, with shuffled names and rows."""

import random
from itertools import pairwise

from tests.support import grid_pairs

SIGMA_M = 0.0003


def grid(marks, rng):
    return grid_pairs(round(marks**0.5)), ["P0_0"]


def national(marks, rng):
    """Junctions on a grid, joined by chains of 10 to 40 runs; a benchmark at every tenth junction."""
    lines = grid_pairs(round((marks / 49) ** 0.5))
    pairs = []
    for number, (a, b) in enumerate(lines):
        points = [a, *(f"L{number}_{i}" for i in range(rng.randint(9, 39))), b]
        pairs += pairwise(points)
    junctions = sorted({name for line in lines for name in line})
    return pairs, rng.sample(junctions, max(2, len(junctions) // 10))


def town(marks, rng):
    """Chains between 4 × 5 junctions, with four benchmarks: nearly as many polygons as are ever checked unasked."""
    lines = [line for line in grid_pairs(5) if not any(name.startswith("P4") for name in line)]
    pairs = []
    for number, (a, b) in enumerate(lines):
        pairs += pairwise([a, *(f"L{number}_{i}" for i in range(rng.randint(marks // 45, marks // 23))), b])
    return pairs, ["P0_0", "P0_4", "P3_0", "P3_4"]


def small_cycles(marks, rng):
    """Rings of three to five runs, each hung on a mark of an earlier ring."""
    names, pairs = ["C0"], []
    while len(names) < marks:
        ring = [rng.choice(names[-200:]), *(f"C{len(names) + i}" for i in range(rng.randint(2, 4)))]
        names += ring[1:]
        pairs += zip(ring, ring[1:] + ring[:1], strict=True)
    return pairs, ["C0"]


def network(shape, marks, blunders=0, seed=1):
    """Rows of (start, end, dh, stations), and the fixed heights."""
    rng = random.Random(seed)
    pairs, fixed = shape(marks, rng)
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    renamed = dict(zip(names, (f"N{i}" for i in rng.sample(range(len(names)), len(names))), strict=True))
    heights = {name: round(rng.uniform(100, 150), 4) for name in names}
    rng.shuffle(pairs)
    rows = []
    for a, b in pairs:
        n = rng.randint(2, 12)
        rows.append([renamed[a], renamed[b], round(heights[b] - heights[a] + rng.gauss(0, SIGMA_M * n**0.5), 5), n])
    for row in rng.sample(rows, blunders):
        row[2] = round(row[2] + rng.choice([-1, 1]) * rng.uniform(0.02, 0.1), 5)
    return rows, {renamed[name]: heights[name] for name in fixed}


def write_tables(folder, rows, fixed):
    runs, control = folder / "runs.csv", folder / "control.csv"
    runs.write_text("from,to,dh_m,stations\n" + "".join(f"{a},{b},{dh},{n}\n" for a, b, dh, n in rows))
    control.write_text("point,height_m\n" + "".join(f"{name},{height}\n" for name, height in fixed.items()))
    return runs, control
