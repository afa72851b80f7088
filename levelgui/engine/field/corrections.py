"""Optional corrections to the measured height differences. The observations themselves stay as they are."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import radians, sin

import numpy as np

from levelgui.engine.adjustment import Adjustment
from levelgui.engine.network import build_network
from levelgui.i18n import N_
from levelgui.model import Cycle, Mark, Notice, Project, Run, notice
from levelgui.model.notices import listing
from levelgui.model.observations import mean_distance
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
    notices: tuple[Notice, ...]

    @cached_property
    def totals(self) -> dict[int, float]:
        totals: dict[int, float] = defaultdict(float)
        for values in self.by_kind.values():
            for run_id, value in values.items():
                totals[run_id] += value
        return dict(totals)


def correct(runs: Sequence[Run], project: Project, cycle: Cycle, progress: Progress) -> Corrections:
    chosen = project.settings.corrections
    by_kind: dict[str, dict[int, float]] = defaultdict(dict)
    left_out: dict[str, dict[str, None]] = defaultdict(dict)
    for run in runs if chosen.scale_ppm or chosen.expansion_ppm else ():
        if chosen.scale_ppm:
            by_kind["scale"][run.id] = chosen.scale_ppm * 1e-6 * (run.dh_m or 0.0)
        if chosen.expansion_ppm:
            logged = [station.temperature_c for station in run.stations if station.temperature_c is not None]
            temperature = sum(logged) / len(logged) if logged and cycle.temperature_c is None else cycle.temperature_c
            if temperature is None:
                left_out[_NO_TEMPERATURE][run.label] = None
            else:
                stretch = chosen.expansion_ppm * 1e-6 * (temperature - chosen.reference_c)
                by_kind["temperature"][run.id] = stretch * (run.dh_m or 0.0)

    # What each effect adds to a reading at distance D: factor·D^power.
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
            back, fore = mean_distance(station.backsights), mean_distance(station.foresights)
            for kind, (factor, power) in effects.items():
                if kind in station.applied:
                    left_out[_APPLIED][run.label] = None
                elif back is not None and fore is not None:
                    error = factor * (back**power - fore**power) * (-1 if run.reversed else 1)
                    by_kind[kind][run.id] = by_kind[kind].get(run.id, 0.0) - error

    if chosen.orthometric and runs:
        by_kind["orthometric"] = _orthometric(runs, project, progress)
        left_out[_NO_LATITUDE] = {run.label: None for run in runs if run.id not in by_kind["orthometric"]}
    notices = [
        notice(template, level="info" if template == _APPLIED else "warning", runs=listing(labels, 5))
        for template, labels in left_out.items()
        if labels
    ]
    if effects.keys() - {"collimation"} and any(source.format in ("m5", "rec500") for source in cycle.sources):
        notices.append(notice(_UNSTATED))
    return Corrections(dict(by_kind), tuple(notices))


def _normal_gravity(latitude_deg: float) -> float:
    """GRS 80, in units of its value at the equator."""
    latitude = radians(latitude_deg)
    return 1 + 0.0053024 * sin(latitude) ** 2 - 0.0000058 * sin(2 * latitude) ** 2


def _orthometric(runs: Sequence[Run], project: Project, progress: Progress) -> dict[int, float]:
    """Level surfaces converge towards the poles: -H·Δγ/γ, with H from a first adjustment."""
    network = build_network(runs, project)
    heights = Adjustment(network, progress).heights
    tied = np.isin(network.part, network.part[~np.isnan(network.known)])
    values = {}
    for edge, run in enumerate(runs):
        first, last = (project.marks.get(name, Mark()).latitude_deg for name in (run.start, run.end))
        if first is not None and last is not None and tied[network.start[edge]]:
            height = float(heights[network.start[edge]] + heights[network.end[edge]]) / 2
            values[run.id] = (
                -height * (_normal_gravity(last) - _normal_gravity(first)) / _normal_gravity((first + last) / 2)
            )
    return values
