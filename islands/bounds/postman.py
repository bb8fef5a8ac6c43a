"""One route without limits. Any whole solution of its programme can be driven, as Euler saw."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from islands.bounds.columns import Columns
from islands.bounds.programme import Point
from islands.model.instance import Instance
from islands.model.relaxation import HOME, Relaxation
from islands.model.solution import Route, Serve


class _Pass(NamedTuple):
    """A link driven once, to `head`. It shares its `number` with the same pass the other way."""

    number: int
    head: int
    serves: Serve | None


def route_of(instance: Instance, relaxation: Relaxation, columns: Columns, point: Point) -> Route:
    """By Hierholzer's algorithm. It lacks tasks if `point` does not connect them."""
    leaving = _passes(instance, relaxation, columns, np.rint(point.columns).astype(np.intp))
    walk, steps, driven = [_Pass(-1, HOME, None)], [], set[int]()
    while walk:
        if not (onward := leaving[walk[-1].head]):
            steps.append(walk.pop().serves)
        elif (next_pass := onward.pop()).number not in driven:
            driven.add(next_pass.number)
            walk.append(next_pass)
    return Route(tuple(step for step in reversed(steps) if step))


def _passes(
    instance: Instance, relaxation: Relaxation, columns: Columns, counts: NDArray[np.intp]
) -> dict[int, list[_Pass]]:
    leaving: dict[int, list[_Pass]] = defaultdict(list)
    deadheads, turned = np.split(counts, [len(columns.arcs)])
    is_reversed = columns.is_reversed.copy()
    is_reversed[columns.turnable] = turned[: len(columns.turnable)] > 0
    for index, (u, v) in enumerate(relaxation.task_ends.T.tolist()):
        task = instance.tasks[index]
        if not is_reversed[index]:
            leaving[u].append(_Pass(index, v, Serve(index + 1, task.u, task.v)))
        if is_reversed[index] or (not columns.is_directed and u != v):
            leaving[v].append(_Pass(index, u, Serve(index + 1, task.v, task.u)))
    arcs = relaxation.arcs[:, np.repeat(columns.arcs, deadheads)].T.tolist()
    for number, (tail, head) in enumerate(arcs, len(instance.tasks)):
        leaving[tail].append(_Pass(number, head, None))
        if not columns.is_directed:
            leaving[head].append(_Pass(number, tail, None))
    return leaving
