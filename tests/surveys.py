"""Seeded surveys of the kinds that offices have, sound and faulty, for the laws of the verdict."""

import random
from itertools import pairwise

from msgspec.structs import asdict, replace

from levelgui.model import FileContent, Intermediate, Line, Mark, Project, Reading, Run, Source, Station
from levelgui.model.edits.files import add_files
from levelgui.model.edits.project import choose_class
from levelgui.model.observations import summed
from levelgui.model.presets import find_class

STANDARDS = ("GKINP II", "GKINP IV", "FGCS 1-I", "Construction, 12√L", "GOST 24846 II", "GB 2 digital")
MARKS = ("North", "Kerb", "Gate", "Mast", "Well", "Pier", "Quay")


class Survey:
    """Files of typed runs and logged lines over a few marks, with control and a class."""

    def __init__(self, seed, classes=(*STANDARDS, "II")):
        self.rng = rng = random.Random(seed)
        self.empty = choose_class(Project(), find_class(Project(), rng.choice(classes)))
        names = list(MARKS[: rng.randint(3, len(MARKS))])
        self.heights = {name: round(rng.uniform(100, 101), 4) for name in names}
        self.marks = {name: Mark("fixed", self.heights[name]) for name in rng.sample(names, rng.choice([1, 1, 2, 3]))}
        self.roughness = rng.choice([0.2, 0.4, 0.7, 1.3])
        sections = [*pairwise([*names, names[0]]), *(rng.sample(names, 2) for _ in range(rng.randint(0, 3)))]
        runnings = rng.choice([[1], [2], [2, 2, 2, 3], [1, 1, 2]])
        typed, logged = [], []
        for start, end in sections:
            stations = rng.choice([2, 4, 4, 9])
            for count in range(rng.choice(runnings)):
                there, to = (end, start) if count % 2 else (start, end)
                line = self._line(there, to, stations, len(typed) + len(logged))
                (logged if rng.random() < 0.3 else typed).append(line)
        runs = [Run(0, row=row, **asdict(summed(line))) for row, line in enumerate(typed, 2)]
        half = len(runs) // 2
        self.files = [
            FileContent(Source("a.csv", "table"), runs=tuple(runs[:half])),
            FileContent(Source("b.csv", "table"), runs=tuple(runs[half:])),
            FileContent(Source("c.gsi", "gsi"), tuple((Line(0, row=s[0].row), tuple(s)) for s in logged)),
        ]
        if rng.random() < 0.3:
            self.marks["Unvisited"] = rng.choice([Mark(east_m=1.0, north_m=2.0), Mark("fixed", 99.0)])

    def _line(self, start, end, count, number):
        rng, settings = self.rng, self.empty.settings
        sigma = self.roughness * (
            settings.km_sigma_m * 0.04**0.5 if settings.weighting == "length" else settings.station_sigma_m
        )
        points = [start, *(f"~{number}.{i}" for i in range(1, count)), end]
        rise, level, stations = (self.heights[end] - self.heights[start]) / count, self.heights[start], []
        for place, (back, fore) in enumerate(pairwise(points)):
            row, reading = 100 * number + 3 * place + 1, round(rng.uniform(1.45, 1.7), 5)
            slip = rng.choice([0.004, 0.03]) if rng.random() < 0.01 else 0.0
            near = 27.0 if rng.random() < 0.02 else 20.0
            foresight = Reading(round(reading - rise + rng.gauss(0, sigma) + slip, 5), 40 - near, row + 2)
            sights = ()
            if rng.random() < 0.2:
                name, height = rng.choice([("Sill", 100.4), ("Step", 100.7)])
                value = round(level + reading - height + rng.gauss(0, sigma), 5)
                sights = (Intermediate(name, Reading(value, 15.0, row + 1)),)
            stations.append(Station(back, fore, (Reading(reading, near, row),), (foresight,), sights))
            level += rise
        return stations

    def project(self, files=None):
        contents = [replace(content, keep_repeats=True) for content in files or self.files]
        return add_files(replace(self.empty, marks=self.marks), 0, contents)

    def rewritten(self):
        """The same survey with its files and rows in another order, and some runs written the other way round."""
        rng = self.rng

        def shuffled(items):
            return tuple(rng.sample(list(items), len(items)))

        def turned(run):
            return replace(run, start=run.end, end=run.start, dh_m=-run.dh_m) if rng.random() < 0.5 else run

        files = [
            replace(f, runs=shuffled([turned(run) for run in f.runs]), lines=shuffled(f.lines)) for f in self.files
        ]
        return self.project(shuffled(files))
