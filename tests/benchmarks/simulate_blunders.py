"""How well blunders are found and named. Run: python -m tests.benchmarks.simulate_blunders [TRIALS]"""

import random
import sys
from collections import defaultdict

import numpy as np

from levelgui.engine.analysis import analyze
from levelgui.engine.polygons import IntervalModel
from tests.support import grid_pairs, project_of

SIGMA = 0.0003


def network(rng):
    """A grid of 16 to 49 marks with runs left out and doubled, 2 to 12 stations each, and 1 to 3 benchmarks."""
    pairs = [pair for pair in grid_pairs(rng.randint(4, 7)) if rng.random() > 0.1]
    pairs += [pair[::-1] for pair in pairs if rng.random() < 0.2]
    heights = {name: round(rng.uniform(100, 110), 4) for pair in pairs for name in pair}
    counts = [rng.randint(2, 12) for _ in pairs]
    rows = [
        [a, b, round(heights[b] - heights[a] + rng.gauss(0, SIGMA * n**0.5), 4), n]
        for (a, b), n in zip(pairs, counts, strict=True)
    ]
    return rows, {name: heights[name] for name in rng.sample(list(heights), rng.randint(1, 3))}


def run(rows, control, **settings):
    return analyze(project_of(rows, control, polygons="core", **settings))


def with_slip(rng, rows, edge, kind):
    a, b, dh, n = rows[edge]
    if kind == "wrong_mark":
        others = sorted({name for row in rows if a in row[:2] for name in row[:2]} - {a, b})
        return [rng.choice(others), b, dh, n] if others else None
    if kind == "swapped_digits":
        text, at = f"{dh:.4f}", rng.choice([-4, -3])
        return [a, b, float(text[:at] + text[at + 1] + text[at] + text[at + 2 :]), n]
    changed = {"reversed": -dh, "units": dh * rng.choice([1 / 0.3048, 1000]), "whole_metre": dh + rng.choice([-1, 1])}
    changed |= {
        "whole_decimetre": dh + rng.choice([-0.1, 0.1]),
        "none": dh + rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 0),
    }
    return [a, b, round(changed[kind], 4), n]


def simulate(trials):
    rng, outcomes = random.Random(1), defaultdict(list)
    kinds = ["reversed", "wrong_mark", "whole_metre", "whole_decimetre", "swapped_digits", "units", "none"]
    for trial in range(trials):
        rows, control = network(rng)
        clean = run(rows, control)
        outcomes["clean network accused"].append(bool(clean.suspects))
        for times in (2, 5):
            accused = run(rows, control, sigma_station_m=SIGMA / times).suspects
            outcomes[f"clean, σ {times}× too small: accused"].append(bool(accused))
            outcomes[f"clean, σ {times}× too small: over 3 accused"].append(len(accused) > 3)
        locatable = np.flatnonzero(clean.reliability.identifiable).tolist()
        for count in (1, 2, 3):
            edges, spoiled = rng.sample(locatable, min(count, len(locatable))), [list(row) for row in rows]
            for edge in edges:
                spoiled[edge][2] += rng.choice([-2, 2]) * clean.reliability.mdb[edge]
            suspects = run(spoiled, control).suspects
            if count == 1:
                outcomes["1 blunder of 2 × MDB: ranked first"].append(bool(suspects) and edges[0] in suspects[0].runs)
            else:
                found = {edge for suspect in suspects for edge in suspect.runs}
                outcomes[f"{count} blunders of 2 × MDB: all found"].append(found >= set(edges))
                outcomes[f"{count} blunders of 2 × MDB: share found"] += [edge in found for edge in edges]

        edge, spoiled = rng.choice(np.flatnonzero(clean.reliability.redundancy).tolist()), [list(row) for row in rows]
        spoiled[edge][2] += rng.choice([-1, 1]) * clean.reliability.found[edge]
        named = [suspect.runs + suspect.rivals for suspect in run(spoiled, control).suspects]
        outcomes["1 blunder of the size quoted: found"].append(any(edge in runs for runs in named))

        edge, kind = rng.choice(locatable), kinds[trial % len(kinds)]
        if slipped := with_slip(rng, rows, edge, kind):
            analysis = run([*rows[:edge], slipped, *rows[edge + 1 :]], control)
            if analysis.suspects and edge in analysis.suspects[0].runs:
                first = next((cause.kind for cause in analysis.diagnoses[0].causes), "none")
                name = "blunder of no pattern: no cause offered" if kind == "none" else f"true cause first: {kind}"
                outcomes[name].append(first == kind)
                outcomes["true cause first: all kinds"] += [first == kind] * (kind != "none")

        n = rng.randint(5, 30)
        for name, size in zip(("Min", "Max"), IntervalModel(SIGMA).interval(n), strict=True):
            loop = [(f"M{i}", f"M{(i + 1) % n}", rng.gauss(0, SIGMA) + float(size) * (i == 0), 1) for i in range(n)]
            outcomes[f"polygon fails at {name}"].append(bool(run(loop, {}).polygons.failing))
    return outcomes


if __name__ == "__main__":
    for what, results in sorted(simulate(int(sys.argv[1]) if sys.argv[1:] else 3000).items()):
        share = np.mean(results)
        print(f"{what:<46}{share:7.1%} ± {(share * (1 - share) / len(results)) ** 0.5:.1%}  of {len(results)}")
