"""Whole-process time and memory of `analyze --json`, on Linux.

python -m tests.benchmarks.engine [--gama PATH] [--quick]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

from scipy import sparse
from scipy.sparse.linalg import splu

from levelgui.engine.network import build_network
from tests.benchmarks.shapes import grid, national, network, small_cycles, write_tables
from tests.support import project_of

# A child's peak memory starts from its parent's, so a small go-between starts and measures it.
MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[2:], stdout=open(sys.argv[1], "wb"))
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024, status)
"""


def measure(command, output, repeats=1):
    """The best time in seconds, and the peak memory in MB."""
    words = [sys.executable, "-S", "-c", MEASURE, *map(os.fspath, [output, *command])]
    seconds, memory, status = min(tuple(map(float, subprocess.check_output(words).split())) for _ in range(repeats))
    assert status == 0, command
    return seconds, memory


def floor(rows, fixed):
    """One SciPy factorisation and solve of the same normal equations."""
    project = project_of(rows, fixed)
    made = build_network(project.cycles[0].runs, project)
    weighted = sparse.diags_array(made.sigma**-2) @ made.design
    normal, right = sparse.csc_array(made.design.T @ weighted), weighted.T @ made.value
    start = time.perf_counter()
    splu(normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, panel_size=4, options={"SymmetricMode": True}).solve(
        right
    )
    return time.perf_counter() - start


def against_gama(gama, folder, tables, ours):
    levelgui = [sys.executable, "-m", "levelgui"]
    measure([*levelgui, "export", tables[0], "--control", tables[1], "-o", folder / "n.gkf"], folder / "log")
    options = ["--algorithm", "envelope", "--cov-band", "0", "--xml", folder / "n.xml"]
    seconds, memory = measure([gama, folder / "n.gkf", *options], folder / "log")
    theirs = {
        p.findtext("{*}id"): float(p.findtext("{*}z"))
        for p in ElementTree.parse(folder / "n.xml").find(".//{*}adjusted")
    }
    heights = {point["name"]: point["height_m"] for point in json.loads((folder / "out.json").read_bytes())["points"]}
    gap = max(abs(heights[name] - height) for name, height in theirs.items())
    print(
        f"  gama-local: {seconds:.1f} s, {memory:.0f} MB: {seconds / ours[0]:.1f}× the time (budget: 8), "
        f"{memory / ours[1]:.1f}× the memory"
    )
    print(f"  largest difference of heights: {gap * 1e3:.1e} mm")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--gama", type=Path, help="gama-local, 2.24 or later")
    parser.add_argument("--quick", action="store_true", help="10,000 marks only")
    options = parser.parse_args()
    cases = [(shape, 10_000, blunders) for shape in (grid, national, small_cycles) for blunders in (0, 10)]
    if not options.quick:
        cases += [(grid, 100_000, 0), (national, 100_000, 0), (small_cycles, 100_000, 0), (national, 500_000, 0)]
    for shape, marks, blunders in cases:
        with tempfile.TemporaryDirectory() as name:
            folder, (rows, fixed) = Path(name), network(shape, marks, blunders)
            tables = write_tables(folder, rows, fixed)
            command = [sys.executable, "-m", "levelgui", "analyze", tables[0], "--control", tables[1], "--json"]
            ours = measure([*command, "--polygons", "core"], folder / "out.json", 3 if marks == 10_000 else 1)
            found = json.loads((folder / "out.json").read_bytes())
            print(
                f"{shape.__name__}, {len(found['points'])} marks, {blunders} blunders ({len(found['suspects'])} "
                f"found): "
                f"{ours[0]:.2f} s, {ours[1]:.0f} MB; floor {floor(rows, fixed):.3f} s",
                flush=True,
            )
            if options.gama and (shape, marks, blunders) == (grid, 10_000, 0):
                against_gama(options.gama, folder, tables, ours)


if __name__ == "__main__":
    main()
