"""What a network will be worth once its planned runs are measured."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from levelgui.arrays import Floats
from levelgui.engine.adjustment import Adjustment
from levelgui.engine.network import Network, build_network
from levelgui.engine.reliability import Reliability, assess
from levelgui.model import Project, Run
from levelgui.progress import Progress


@dataclass(frozen=True, eq=False)
class Expectation:
    """Only what does not depend on measured values means anything here."""

    adjustment: Adjustment
    reliability: Reliability

    @property
    def network(self) -> Network:
        return self.adjustment.network

    @cached_property
    def height_sd(self) -> Floats:
        return np.sqrt(self.adjustment.height_variance)

    @property
    def unchecked(self) -> int:
        return int((self.reliability.redundancy[: len(self.network.runs)] == 0).sum())


def expect(runs: Sequence[Run], project: Project, progress: Progress | None = None) -> Expectation:
    network = build_network([run for run in runs if run.enabled], project)
    adjustment = Adjustment(network, progress)
    return Expectation(adjustment, assess(adjustment, project.settings))
