"""Spanning trees and cycle-space labels: what can be checked, and what can be told apart."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from levelgui.arrays import Flags, Floats, Ints, Labels


@dataclass(frozen=True, eq=False)
class Tree:
    """A breadth-first tree from node 0 of a connected graph."""

    order: Ints
    parent: Ints
    edge: Ints  # to each node from its parent; -1 at the root

    def heights(self, head: Ints, value: Floats) -> Floats:
        """Sum the edge values from the root, by pointer doubling."""
        edge = self.edge[1:]
        total = np.r_[0.0, np.where(head[edge] == np.arange(1, len(self.edge)), value[edge], -value[edge])]
        above = self.parent
        while above.any():
            total, above = total + total[above], above[above]
        return total


def graph_of(tail: Ints, head: Ints, nodes: int) -> sparse.csr_array:
    """For searches that take no notice of weights."""
    first = np.append(0, np.bincount(tail, minlength=nodes).cumsum())
    return sparse.csr_array((np.ones(len(tail)), head[tail.argsort(kind="stable")], first), shape=(nodes, nodes))


def components(tail: Ints, head: Ints, nodes: int) -> tuple[int, Ints]:
    """How many there are, and each node's."""
    count, component = csgraph.connected_components(graph_of(tail, head, nodes), directed=False)
    return count, component.astype(np.intp)


def spanning_tree(tail: Ints, head: Ints, nodes: int) -> Tree:
    order, parent = csgraph.breadth_first_order(graph_of(np.append(tail, head), np.append(head, tail), nodes), 0)
    parent = np.maximum(parent, 0).astype(np.intp)
    edge = np.full(nodes, -1, dtype=np.intp)
    for child, other in ((head, tail), (tail, head)):
        down = np.flatnonzero((parent[child] == other) & (child != 0))
        edge[child[down]] = down
    return Tree(order.astype(np.intp), parent, edge)


def cycle_labels(tail: Ints, head: Ints, tree: Tree, seed: int = 0) -> Labels:
    """A 64-bit label per edge: zero on a bridge, and equal on edges that lie in exactly the same circuits.

    Each edge off the tree draws a random label, and a tree edge gets the XOR of those whose circuit passes
    it. A set of edges is a cut if its labels XOR to zero; a false match has a chance of 2⁻⁶⁴.
    """
    labels = np.random.default_rng(seed).integers(1, 2**64, len(tail), dtype=np.uint64)
    labels[tree.edge[1:]] = 0
    at_node = np.zeros(len(tree.parent), dtype=np.uint64)
    np.bitwise_xor.at(at_node, tail, labels)
    np.bitwise_xor.at(at_node, head, labels)
    below, parent = at_node.tolist(), tree.parent.tolist()
    for node in tree.order[:0:-1].tolist():
        below[parent[node]] ^= below[node]
    labels[tree.edge[1:]] = np.array(below[1:], dtype=np.uint64)
    return labels


def labels_among(tail: Ints, head: Ints, kept: Flags) -> Labels:
    """The labels in the graph of the kept edges alone, which must hang together. The other edges get zero."""
    nodes, ends = np.unique(np.r_[0, tail[kept], head[kept]], return_inverse=True)
    own_tail, own_head = ends[1:].reshape(2, -1)
    labels = np.zeros(len(tail), dtype=np.uint64)
    labels[kept] = cycle_labels(own_tail, own_head, spanning_tree(own_tail, own_head, len(nodes)))
    return labels


def alone(labels: Labels) -> Flags:
    """Edges in which a blunder can be located: checkable, and inseparable from no other."""
    _values, inverse, counts = np.unique(labels, return_inverse=True, return_counts=True)
    return (labels != 0) & (counts[inverse] == 1)


def without(labels: Labels, removed: list[int], spare: Labels | None = None) -> Labels:
    """The labels once these edges are taken out of the graph.

    Each uses up one of the 64 bits, until false matches abound. With a second labelling, its bits go first.
    """
    for edge in removed:
        pivots = spare if spare is not None and spare[edge] else labels
        pivot = int(pivots[edge])
        hit = (pivots & np.uint64(pivot & -pivot)) != 0
        labels = labels ^ (hit * labels[edge])
        spare = None if spare is None else spare ^ (hit * spare[edge])
    return labels
