"""The L1 adjustment, which leaves a blunder in its own run instead of smearing it."""

import numpy as np

from levelgui.arrays import Floats
from levelgui.engine.adjustment import Adjustment

MOST_EDGES = 5_000


def l1_residuals(adjustment: Adjustment) -> Floats | None:
    """Residuals with the least Σ|v|/σ, from the dual problem: a circulation with capacities 1/σ."""
    network = adjustment.network
    if network.edge_count > MOST_EDGES:
        return None
    if network.node_count == 1:
        return adjustment.residual
    from scipy.optimize import linprog  # slow to import, and clean networks never need it

    unit = float(np.median(network.sigma))
    capacity = unit / network.sigma
    result = linprog(
        adjustment.residual / unit,
        A_eq=network.design.T,
        b_eq=np.zeros(network.node_count - 1),
        bounds=np.c_[-capacity, capacity],
        method="highs-ds",
    )
    if not result.success:
        return None
    residuals: Floats = adjustment.residual - network.design @ result.eqlin.marginals * unit
    return residuals
