"""Which polygons of a network are tested."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from levelgui.arrays import Flags, Ints, Labels
from levelgui.engine.field import Means
from levelgui.engine.network import Network, labels_among
from levelgui.engine.polygons.chains import Chains, contract
from levelgui.engine.polygons.core_set import core_circuits, independent_circuits
from levelgui.engine.polygons.intervals import IntervalModel
from levelgui.engine.polygons.listing import list_all
from levelgui.engine.polygons.misclosures import Polygons, each_alone
from levelgui.engine.polygons.walks import Steps, Walks
from levelgui.model import Project, Settings
from levelgui.progress import Progress

MOST_MESH_RUNS = 1500  # in a larger network the meshes are too small to be drawn and lettered one by one
_EQUAL_SIGMA_DECIMALS = 12


@dataclass(frozen=True, eq=False)
class PolygonSearch:
    """Its polygons, in order: the core set, the pairs of repeated sections, the wider ones, and `over_benchmarks`."""

    polygons: Polygons
    core_count: int  # with the pairs
    complete: bool  # every polygon within the station limit is there
    station_limit: int | None
    chains: Chains
    over_benchmarks: range  # meshes that fail while their stretches between benchmarks pass

    @cached_property
    def independent(self) -> Ints:
        """The shortest polygons of which every other is a sum: meshes, paths between benchmarks, and pairs.

        Where several are equally short, those that fail are taken, so that the order of the rows decides nothing.
        """
        polygons, pairs = self.polygons, np.array(list(self.polygons.retraced), dtype=np.intp)
        candidates = np.arange(self.core_count - len(pairs))
        sigma, over = polygons.sigma.round(_EQUAL_SIGMA_DECIMALS), polygons.fails & polygons.by_standard
        if over.any() and len(candidates):
            searched = np.ones(len(polygons), dtype=bool)
            searched[[*pairs, *self.over_benchmarks]] = False
            candidates = np.flatnonzero(searched & (sigma <= sigma[candidates].max()))
        order = candidates[np.lexsort((~over[candidates], sigma[candidates]))]
        return np.sort(np.append(order[independent_circuits(self.chains, polygons.circuits.take(order))], pairs))


def station_limit(settings: Settings, network: Network) -> int | None:
    if settings.limit_from_blunder:
        return IntervalModel.of(settings, network).station_limit(settings.blunder_m) or 1
    return settings.max_stations


def find_polygons(
    network: Network, labels: Labels, project: Project, progress: Progress, means: Means | None = None
) -> PolygonSearch:
    """With `means`, loops are searched along one running of each section, and its pairs are listed beside them."""
    settings = project.settings
    labels = labels_among(network.tail, network.head, ~means.spare) if means else labels
    limit, chains = station_limit(settings, network), contract(network, labels)
    circuits = core = core_circuits(chains, progress)
    complete = len(core.steps) == len(chains)  # where no two circuits share a chain there are no others
    if settings.polygons != "core" and not complete:
        listed, complete = list_all(chains, core, limit, settings.polygons, progress)
        circuits = chains.distinct(core + listed) if len(listed) else core

    walks, retraced = chains.walks, {}
    if means:
        wider = circuits.take(np.arange(len(core), len(circuits)))
        circuits = core + each_alone(len(walks), len(means.pairs)) + wider
        walks += Walks.of(means.pair_walks)
        retraced = {len(core) + place: [pair] for place, pair in enumerate(means.pairs.values())}
    polygons = Polygons(network, settings, circuits, walks, means, retraced)
    core_count, searched = len(core) + len(retraced), len(polygons)
    failing_edges = polygons.edges_of(polygons.fails & (np.arange(searched) < core_count))
    if loops := _failing_over_benchmarks(network, project, means, failing_edges, progress):
        circuits += each_alone(len(walks), len(loops))
        polygons = Polygons(network, settings, circuits, walks + Walks.of(loops), means, retraced)
    return PolygonSearch(polygons, core_count, complete, limit, chains, range(searched, len(polygons)))


def _failing_over_benchmarks(
    network: Network, project: Project, means: Means | None, failing_edges: Flags, progress: Progress
) -> list[Steps]:
    """The meshes that fail although each of their stretches between benchmarks passes.

    The search has all fixed benchmarks in one node, so it sees only the stretches of a mesh that passes two of them.
    """
    runs = len(network.runs)
    if network.fixed.sum() < 2 or runs > MOST_MESH_RUNS:
        return []
    free = network.subset(network.runs, Project(settings=project.settings))
    # Each free part hangs on the ground by one mark, which closes no circuit.
    chains = contract(free, labels_among(free.tail, free.head, ~means.spare[:runs] if means else np.ones(runs, bool)))
    meshes = core_circuits(chains, progress).spelled_out(chains.walks)
    walks: list[Steps] = [meshes[number].tolist() for number in range(len(meshes))]

    def is_unseen(steps: Steps) -> bool:
        edges = np.array(steps) >> 1
        names = {name for edge in edges.tolist() for name in (network.runs[edge].start, network.runs[edge].end)}
        return sum(network.fixed[network.index[name]] for name in names) > 1 and not failing_edges[edges].any()

    walks = list(filter(is_unseen, walks))
    fails = Polygons.along(network, project.settings, walks, means).fails.tolist() if walks else []
    return [steps for steps, failing in zip(walks, fails, strict=True) if failing]
