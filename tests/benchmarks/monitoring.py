"""A comparison of 500 marks over 50 cycles. Run with `python -m tests.benchmarks.monitoring`."""

import datetime
import random
import time

from levelgui.engine.monitoring import compare, judge_settlement
from levelgui.model import Cycle, Mark, Project, Run


def site(marks, tabulated=False):
    rng, cycles = random.Random(1), []
    speeds = {(x, y): rng.uniform(0, 0.0004) * (x > 1) for x in range(25) for y in range(20)}
    pairs = [(a, b) for a in speeds for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in speeds]
    for index in range(50):
        date = datetime.date(2020, 1, 1) + datetime.timedelta(30 * index)
        runs = tuple(
            Run(
                1000 * index + i + 1,
                str(a),
                str(b),
                (speeds[a] - speeds[b]) * index + rng.gauss(0, 3e-4),
                1,
                None,
                3e-4,
            )
            for i, (a, b) in enumerate(pairs)
        )
        heights = {str(place): -speed * index for place, speed in speeds.items()}
        cycles.append(Cycle(str(index), date, heights=heights) if tabulated else Cycle(str(index), date, runs=runs))
    return Project(marks=marks, cycles=tuple(cycles))


if __name__ == "__main__":
    benchmarks = {str((0, y)): Mark("fixed", 0.0) for y in (0, 7, 13, 19)}
    for title, project in (("benchmarks", site(benchmarks)), ("group", site({})), ("table", site({}, True))):
        started = time.perf_counter()
        judge_settlement(compare(project), 49)
        print(f"{title}: {time.perf_counter() - started:.2f} s (budget 5 s)")
