"""Optional corrections to the measured height differences. The observations themselves stay as they are."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import radians, sin

from levelgui.engine.adjustment import Adjustment
from levelgui.engine.network import build_network
from levelgui.i18n import N_
from levelgui.model import Cycle, Mark, Notice, Project, Reading, Run, Station, notice
from levelgui.model.notices import listing
from levelgui.model.observations import mean_distance, mean_value
from levelgui.progress import Progress

EARTH_RADIUS_M = 6_371_000.0
_NO_TEMPERATURE = N_("No temperature is known for these runs, so they get no correction for it: {runs}.")
_NO_DISTANCES = N_("These runs have no sight distances, so they get no correction for unbalanced sights: {runs}.")
_APPLIED = N_("The instrument corrected these runs for curvature or refraction, so that is not done again: {runs}.")
_UNSTATED = N_("DiNi logs do not always say whether the instrument corrected for curvature. Check its setting.")
_NO_LATITUDE = N_("These runs lack a latitude or a benchmark, so they get no orthometric correction: {runs}.")


@dataclass(frozen=True, eq=False)
class Corrections:
    by_kind: dict[str, dict[int, float]]  # metres to add, by run id
    stretch: dict[int, float]  # of the staffs, by run id
    effects: dict[str, tuple[float, int]]  # what each adds to a reading at distance D: factor·D^power
    notices: tuple[Notice, ...]

    def of_sight(self, run: int | None, station: Station, readings: Sequence[Reading]) -> float:
        """To add to the rise from a station's back point to a point that was read from it."""
        rise = station.backsight_m - mean_value(readings)
        return self.stretch.get(run or 0, self.stretch[0]) * rise + sum(
            _unbalanced(self.effects, station, readings).values()
        )

    @cached_property
    def totals(self) -> dict[int, float]:
        totals: dict[int, float] = defaultdict(float)
        for values in self.by_kind.values():
            for run_id, value in values.items():
                totals[run_id] += value
        return dict(totals)


def _unbalanced(
    effects: dict[str, tuple[float, int]], station: Station, readings: Sequence[Reading]
) -> dict[str, float]:
    if not effects or (back := mean_distance(station.backsights)) is None or (far := mean_distance(readings)) is None:
        return {}
    return {
        kind: factor * (far**power - back**power)
        for kind, (factor, power) in effects.items()
        if kind not in station.applied
    }


def correct(runs: Sequence[Run], project: Project, cycle: Cycle, progress: Progress) -> Corrections:
    chosen = project.settings.corrections
    by_kind: dict[str, dict[int, float]] = defaultdict(dict)
    left_out: dict[str, dict[str, None]] = defaultdict(dict)
    scale, warmth = (chosen.scale_ppm or 0.0) * 1e-6, (chosen.expansion_ppm or 0.0) * 1e-6
    above = 0.0 if cycle.temperature_c is None else cycle.temperature_c - chosen.reference_c
    stretch = {0: scale + warmth * above}  # for a set-up that is in no run
    for run in runs if chosen.scale_ppm or chosen.expansion_ppm else ():
        if chosen.scale_ppm:
            by_kind["scale"][run.id] = scale * (run.dh_m or 0.0)
        if chosen.expansion_ppm:
            logged = [station.temperature_c for station in run.stations if station.temperature_c is not None]
            temperature = sum(logged) / len(logged) if logged and cycle.temperature_c is None else cycle.temperature_c
            if temperature is None:
                left_out[_NO_TEMPERATURE][run.label] = None
            else:
                stretch[run.id] = scale + (grown := warmth * (temperature - chosen.reference_c))
                by_kind["temperature"][run.id] = grown * (run.dh_m or 0.0)

    effects = {
        "collimation": (radians((chosen.collimation_arcsec or 0) / 3600), 1),
        "curvature": (chosen.curvature / (2 * EARTH_RADIUS_M), 2),
        "refraction": (-(chosen.refraction or 0) / (2 * EARTH_RADIUS_M), 2),
    }
    effects = {kind: effect for kind, effect in effects.items() if effect[0]}
    for run in runs if effects else ():
        if run.length_m is None or not run.stations:
            left_out[_NO_DISTANCES][run.label] = None
        for station in run.stations:
            if effects.keys() & set(station.applied):
                left_out[_APPLIED][run.label] = None
            for kind, value in _unbalanced(effects, station, station.foresights).items():
                by_kind[kind][run.id] = by_kind[kind].get(run.id, 0.0) + (-value if run.reversed else value)

    if chosen.orthometric and runs:
        by_kind["orthometric"] = _orthometric(runs, project, progress)
        left_out[_NO_LATITUDE] = {run.label: None for run in runs if run.id not in by_kind["orthometric"]}
    notices = [
        notice(template, level="info" if template == _APPLIED else "warning", runs=listing(labels, 5))
        for template, labels in left_out.items()
        if labels
    ]
    if effects.keys() - {"collimation"} and any(source.format in ("m5", "rec500") for source in cycle.sources):
        notices.append(notice(_UNSTATED, level="info"))
    return Corrections(dict(by_kind), stretch, effects, tuple(notices))


def _normal_gravity(latitude_deg: float) -> float:
    """GRS 80, in units of its value at the equator."""
    latitude = radians(latitude_deg)
    return 1 + 0.0053024 * sin(latitude) ** 2 - 0.0000058 * sin(2 * latitude) ** 2


def _orthometric(runs: Sequence[Run], project: Project, progress: Progress) -> dict[int, float]:
    """Level surfaces converge towards the poles: -H·Δγ/γ, with H from a first adjustment."""
    network = build_network(runs, project)
    heights = Adjustment(network, progress).heights
    values = {}
    for edge, run in enumerate(runs):
        first, last = (project.marks.get(name, Mark()).latitude_deg for name in (run.start, run.end))
        if first is not None and last is not None and network.tied[network.start[edge]]:
            height = float(heights[network.start[edge]] + heights[network.end[edge]]) / 2
            values[run.id] = (
                -height * (_normal_gravity(last) - _normal_gravity(first)) / _normal_gravity((first + last) / 2)
            )
    return values
