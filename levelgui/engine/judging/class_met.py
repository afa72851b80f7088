"""The strictest class of the chosen standard that the work meets."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from levelgui.arrays import Flags
from levelgui.engine.adjustment import GlobalTest
from levelgui.engine.field import limit_breaches, pair_limit
from levelgui.engine.lines import LevelLine, Sections
from levelgui.engine.polygons import Polygons, PolygonSearch
from levelgui.model import LevelingClass, Project, Run
from levelgui.model.presets import classes_of_standard


class ClassMet(NamedTuple):
    name: str | None  # None: not even the loosest
    by_closures: str | None  # if the limits on sights and readings are left aside


def _loops_fail(polygons: Polygons) -> Flags:
    """Retraced sections are left to their pairs."""
    fails = polygons.fails.copy()
    fails[list(polygons.retraced)] = False
    return fails


def class_met(
    project: Project,
    runs: Sequence[Run],
    lines: Sequence[LevelLine],
    sections: Sections,
    search: PolygonSearch,
    test: GlobalTest | None,
) -> ClassMet | None:
    """None if that cannot be said: nothing closes, or the runs have classes or σ of their own."""
    settings, classes = project.settings, classes_of_standard(project)
    standard = settings.find_class().loop is not None
    mixed = any(run.class_name not in (None, settings.class_name) or (run.sigma_m and not standard) for run in runs)
    if test is None or mixed or len(classes) < 2:
        return None
    closures = {id(closure.polygons): closure.polygons for line in lines for closure in line.closures}

    def closes(tried: LevelingClass) -> bool:
        if not tried.loop:
            by_length = settings.weighting == "length"
            looser = (
                tried.sigma_km_m / settings.km_sigma_m
                if by_length
                else tried.sigma_station_m / settings.station_sigma_m
            )
            return test.ratio <= looser * test.high
        under = replace(settings, classes=(replace(tried, name=settings.class_name),))
        meshes = search.polygons.under(under)
        limits = ((pair, pair_limit(pair.forward, pair.back, tried, settings)) for pair in sections.pairs)
        return (
            not _loops_fail(meshes)[search.independent].any()
            and bool(meshes.by_standard[search.independent].all())
            and not any(_loops_fail(polygons.under(under)).any() for polygons in closures.values())
            and not any(limit and abs(pair.discrepancy_m - limit[0]) > limit[1] + 1e-11 for pair, limit in limits)
        )

    by_closures = None
    for tried in filter(closes, classes):
        by_closures = by_closures or tried.name
        under = replace(settings, classes=(replace(tried, name=settings.class_name),))
        if not any(True for _breach in limit_breaches(runs, sections.of_lines, under)):
            return ClassMet(tried.name, by_closures)
    unjudged = standard and not search.polygons.by_standard[: search.core_count].all()
    return None if unjudged else ClassMet(None, by_closures)
