"""How often clean work gets each verdict. Run: python -m tests.benchmarks.simulate_verdicts [TRIALS]"""

import sys
from collections import Counter

from levelgui.engine.analysis import analyze
from tests.support import grid_pairs, observed, project_of

SIGMA = 0.0003


def verdicts(side, times, trials):
    """On square grids with one benchmark, measured with so many times the stated σ."""
    found = Counter()
    for seed in range(trials):
        rows, heights = observed(grid_pairs(side), seed, SIGMA * times)
        polygons = "all" if side <= 4 else "core"
        found[analyze(project_of(rows, {"P0_0": heights["P0_0"]}, polygons=polygons)).verdict.state] += 1
    return found


if __name__ == "__main__":
    most = int(sys.argv[1]) if sys.argv[1:] else 1000
    for times, sides in ((1, (2, 3, 4, 5, 10, 30, 100)), (2, (2, 3, 4, 5, 6, 10))):
        for side in sides:
            trials = most // (1 + side // 25) // (1 + side // 50)
            found = verdicts(side, times, trials)
            shares = "".join(f"{state:>8}{found[state] / trials:7.1%}" for state in ("accept", "check", "redo"))
            print(f"{side * side:>6} marks, σ × {times}{shares}  of {trials}", flush=True)
