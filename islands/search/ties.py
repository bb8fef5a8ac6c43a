"""Which tasks had better be on one route, and how much so."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from islands.model.edges import Edge, Vertex
from islands.model.instance import Instance

ONE_STREET = 2
"""How much stronger a tie is along a street, which should change hands where others meet it."""

ACROSS_A_GAP = 0.5
"""The strength of the tie between two served streets that only unserved ones join."""

MOST_TIES = 16
"""From a task to those after it at one junction. A hub of thousands would need millions."""


class Tie(NamedTuple):
    """A task's ties at one junction have a `strength` of 1 together, as have a block's kerbs."""

    first: int
    second: int
    strength: float
    kerbs: bool = False


def ties_of(instance: Instance) -> Iterator[Tie]:
    tasks = instance.tasks
    meeting: dict[Vertex, list[int]] = defaultdict(list)
    for index, task in enumerate(tasks):
        for junction in dict.fromkeys((task.u, task.v)):
            meeting[junction].append(index)
    for at in meeting.values():
        share = 1 / min(max(1, len(at) - 1), 2 * MOST_TIES)
        for place, first in enumerate(at, 1):
            for second in at[place : place + MOST_TIES]:
                one, other = tasks[first], tasks[second]
                if _are_one_block(one, other):
                    yield Tie(first, second, 0.5, kerbs=True)  # They meet at both ends.
                elif one.street and one.street == other.street:
                    yield Tie(first, second, share * ONE_STREET)
                else:
                    yield Tie(first, second, share)
    yield from _across_gaps(instance.edges, meeting)


def _are_one_block(a: Edge, b: Edge) -> bool:
    """Of the passes along a block, one at most may go either way."""
    alike = ({a.u, a.v}, a.cost, a.street) == ({b.u, b.v}, b.cost, b.street)
    return alike and (a.one_way or b.one_way)


def _across_gaps(edges: Sequence[Edge], meeting: Mapping[Vertex, Sequence[int]]) -> Iterator[Tie]:
    """Where only some streets are served they fall into pieces. These tie each to the next.

    Every junction belongs to the nearest one with work. An edge between two such realms is a gap.
    """
    from scipy.sparse import coo_array, csgraph

    numbers = {junction: number for number, junction in enumerate(meeting)}
    ends = np.array([[numbers.setdefault(end, len(numbers)) for end in (e.u, e.v)] for e in edges])
    size, served = (len(numbers), len(numbers)), np.array([edge.is_task for edge in edges])
    roads = coo_array(([edge.cost + 1 for edge in edges], tuple(ends.T)), shape=size)
    work = coo_array((served[served], tuple(ends[served].T)), shape=size)
    pieces = csgraph.connected_components(work, directed=False)[1]
    nearest = csgraph.dijkstra(
        roads, directed=False, indices=range(len(meeting)), min_only=True, return_predecessors=True
    )[2]
    tasks_at = list(meeting.values())
    for a, b in np.unique(np.sort(nearest[ends]), axis=0).tolist():
        if a >= 0 and pieces[a] != pieces[b]:
            yield Tie(tasks_at[a][0], tasks_at[b][0], ACROSS_A_GAP)
