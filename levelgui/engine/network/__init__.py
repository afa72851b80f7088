"""A cycle as a weighted graph, and oddities in its data."""

from levelgui.engine.network.checks import data_notices, stored_gaps, stored_notices
from levelgui.engine.network.graph import Network, build_network, diagonal, incidence, measured
from levelgui.engine.network.topology import alone, components, cycle_labels, labels_among, spanning_tree, without
from levelgui.engine.network.weights import class_sigmas, run_sigmas, station_shares
