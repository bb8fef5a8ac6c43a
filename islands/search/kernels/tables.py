"""A table of shortest paths, filled a block of columns at a time.

The paths to places that lie close together are nearly the same. So one search goes backward from
a whole block of them, with a label for each in the lanes of a vector, and takes a node up again
if some lane improves. After Yanagisawa, "A multi-source label-correcting algorithm for the
all-pairs shortest paths problem".
"""

import numpy as np
from numpy.typing import NDArray

from islands.model.paths import Graph
from islands.search.jit import kernel, vectorised
from islands.search.kernels.dijkstra import Nodes
from islands.search.kernels.heap import Heap, offer, take
from islands.search.problem import UNREACHABLE, Matrix

LANES = 128
"""The columns in a block."""

_FAR = np.int32(UNREACHABLE)  # In 32 bits, or half as many lanes would fit in a register.


def fill_table(table: Matrix, skipped: int, backward: Graph, starts: Nodes, ends: Nodes) -> None:
    """The cost from each of `ends` to each of `starts`, behind `skipped` rows and columns."""
    labels, blocks = np.empty((backward.size, LANES), np.int32), np.full(backward.size, -1)
    _fill(table, skipped, backward, starts, ends, Heap.for_nodes(backward.size), labels, blocks)


@vectorised
def _fill(
    table: Matrix,
    skipped: int,
    backward: Graph,
    starts: Nodes,
    ends: Nodes,
    heap: Heap,
    labels: Matrix,
    blocks: NDArray[np.int64],
) -> None:
    """`blocks` says of each node which block its labels are of."""
    for block in range(0, len(starts), LANES):
        width = min(LANES, len(starts) - block)
        for lane in range(width):
            _open(labels, blocks, block, starts[block + lane])
            labels[starts[block + lane], lane] = 0
            offer(heap, starts[block + lane], 0)
        while heap.entries[0]:
            node = take(heap)
            for link in range(backward.firsts[node], backward.firsts[node + 1]):
                head, step, least = backward.heads[link], backward.costs[link], _FAR
                _open(labels, blocks, block, head)
                for lane in range(LANES):
                    old, new = labels[head, lane], np.int32(labels[node, lane] + step)
                    least = min(least, new if new < old else _FAR)
                    labels[head, lane] = min(old, new)
                if least < UNREACHABLE:
                    offer(heap, head, int(least))
        for row in range(len(ends)):
            end, column = ends[row], np.uint64(skipped + block)
            _open(labels, blocks, block, end)
            for lane in range(width):
                table[skipped + row, column + np.uint64(lane)] = labels[end, lane]


@kernel
def _open(labels: Matrix, blocks: NDArray[np.int64], block: int, node: int) -> None:
    if blocks[node] != block:
        blocks[node] = block
        for lane in range(LANES):
            labels[node, lane] = UNREACHABLE
