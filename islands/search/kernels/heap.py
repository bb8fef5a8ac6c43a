"""A binary heap of nodes, in which a node's key can be lowered."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from islands.search.jit import kernel

NODE_BITS = 32
NODE_MASK = 2**NODE_BITS - 1


class Heap(NamedTuple):
    entries: NDArray[np.int64]
    """How many there are, and then each as a key above a node."""
    slots: NDArray[np.uint32]
    """Where in `entries` each node is, or 0."""

    @classmethod
    def for_nodes(cls, nodes: int) -> Self:
        return cls(np.zeros(nodes + 2, np.int64), np.zeros(nodes, np.uint32))


@kernel
def offer(heap: Heap, node: int, key: int) -> None:
    """Put `node` in, unless it is there with a lower `key`."""
    entries, entry, at = heap.entries, key << NODE_BITS | node, heap.slots[node] + 0
    if not at:
        at = entries[0] = entries[0] + 1
    elif entries[at] <= entry:
        return
    while at > 1 and entries[at >> 1] > entry:
        _put(heap, at, entries[at >> 1])
        at >>= 1
    _put(heap, at, entry)


@kernel
def take(heap: Heap) -> int:
    """Remove the node that has the lowest key."""
    entries, size, at = heap.entries, heap.entries[0] - 1, 1
    node, last = entries[1] & NODE_MASK, entries[size + 1]
    while 2 * at <= size:
        child = 2 * at + (entries[2 * at + 1] < entries[2 * at])
        if entries[child] >= last:
            break
        _put(heap, at, entries[child])
        at = child
    _put(heap, at, last)
    entries[0], heap.slots[node] = size, 0
    return int(node)


@kernel
def _put(heap: Heap, at: int, entry: int) -> None:
    heap.entries[at] = entry
    heap.slots[entry & NODE_MASK] = at
