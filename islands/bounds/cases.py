"""The tree of cases, and how to split one.

A border is crossed an odd or an even number of times, as its need is. A point that has it
otherwise is ruled out by two cases: fewer crossings, or more. If the border of every junction and
of every link's two ends is in order, then each link is driven a whole number of times.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from islands.bounds.graph import TASKS, Cut, Graph, Values
from islands.bounds.programme import Case, Dual, Side
from islands.model.relaxation import Junctions

WHOLE = 1e-4
"""So near to a whole number of crossings counts as being one."""


@dataclass(eq=False)
class Node:
    """A case, and the best bound on it so far. Once it is split it has `halves`."""

    case: Case
    dual: Dual
    halves: tuple[Self, Self] | None = None
    split: tuple[Cut, int] | None = None

    def __lt__(self, other: Self) -> bool:
        """Among equal bounds the deepest goes first, as it is the nearest to a whole solution."""
        own, others = ((round(one.dual.value, 4), -len(one.case)) for one in (self, other))
        return own < others

    def depth_first(self) -> Iterator[Self]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.halves or ())


def fewer_crossings(cut: Cut, deadheads: Values) -> int:
    """The most that `cut` can have in a plan, short of what it has now."""
    return cut.need + 2 * math.floor((cut.crossings(deadheads) - cut.need) / 2)


def halves(case: Case, cut: Cut, at_most: int) -> tuple[Case, Case]:
    return {**case, Side(cut, -1): -at_most}, {**case, Side(cut): at_most + 2}


def doubt(cut: Cut, deadheads: Values) -> float:
    """How far its crossings are from the nearest that a plan can have: from 0 to 1."""
    return float(_doubts(np.array(cut.crossings(deadheads) - cut.need)))


def is_drivable(graph: Graph, deadheads: Values) -> bool:
    """Whether each link is driven a whole number of times, and each junction an even number."""
    return bool(_most_doubtful(graph, deadheads)[1].max(initial=0) <= WHOLE)


def doubtful_cuts(
    graph: Graph, deadheads: Values, most: int, rng: np.random.Generator
) -> list[Cut]:
    """Up to `most` sets to split on, by their doubt with some noise. None if it is drivable."""
    sets, doubts = _most_doubtful(graph, deadheads)
    chosen = np.argsort(-doubts * rng.uniform(0.7, 1, len(doubts)))[:most]
    return list(graph.cuts(sets[chosen[doubts[chosen] > WHOLE]]))


def _most_doubtful(graph: Graph, deadheads: Values) -> tuple[Junctions, Values]:
    """Single junctions or, if those are all in order, the ends of links. And their doubts."""
    passes = deadheads + graph.on_links[:, TASKS]
    if (doubts := _doubts(graph.degrees(passes))).max() > WHOLE:
        return np.arange(graph.size)[:, None], doubts
    return graph.ends.T, _doubts(2 * passes)


def _doubts(crossings: Values) -> Values:
    return 1 - np.abs(crossings % 2 - 1)
