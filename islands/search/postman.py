"""A plan of one long route on two-way streets: the rural postman problem.

Such a plan is just a set of deadheads. A copy of it is melted a little and cooled again, as a
pairing, and comes out better in some places and worse in others. The plan takes over the better.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from islands.search.joining import within_fleet
from islands.search.kernels.pairing import DEEPEST, END, MOVES, Pairing, anneal_pairing
from islands.search.kernels.rng import seeded
from islands.search.kernels.settings import Cooling
from islands.search.plan import ABSENT
from islands.search.problem import DEPOT_PLACE, UNLIMITED, Indices, Problem
from islands.search.tour import Tour

Deadheads: TypeAlias = NDArray[np.int64]
"""A number for each, from the two different places that it joins."""

LONG = 100
"""The fewest tasks for a pairing. Ruins do as well on fewer."""

FOREIGN = 24
"""How many ends of other clusters a patch tries for each end."""

HOT, COLD = (0.25, 2.5), 0.025
"""A copy is cooled from somewhere in that range to this, in units of the mean deadhead."""

SWEEPS = 60
"""The moves that each end gets meanwhile. Many quick copies gain more than a few good ones."""


def is_one_long_tour(problem: Problem) -> bool:
    """Whether the best plan is a single route on two-way streets, and a long one."""
    if not problem.symmetric or problem.fleet or problem.shape or problem.tasks < LONG:
        return False
    fits = problem.modes["demand"][::2].sum() <= problem.capacity and problem.shift == UNLIMITED
    return problem.vehicles == 1 or (bool(fits) and not problem.balance)


class Postman:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        first_modes = np.asarray(problem.modes)[: 2 * problem.tasks + 1 : 2]
        self._places = places = np.stack([first_modes["start"], first_modes["end"]], 1).ravel()
        self._size = len(problem.distance)
        labels = _components(places[::2], places[1::2], self._size)
        ends = np.zeros(len(places), END).view(np.recarray)
        ends.place, ends.cluster = places, np.unique(labels[places], return_inverse=True)[1]
        self._cluster_at = np.zeros(self._size, np.intp)
        self._cluster_at[places] = ends.cluster
        nearest = _nearest_ends(problem, places)
        is_foreign = ends.cluster[nearest] != ends.cluster[:, None]
        order = np.argsort(~is_foreign, axis=1, kind="stable")[:, :FOREIGN]
        self._pairing = Pairing(
            problem.distance,
            ends,
            nearest,
            foreign=np.take_along_axis(np.where(is_foreign, nearest, ABSENT), order, axis=1),
            members=np.lexsort((places, ends.cluster)).astype(np.uint32),
            firsts=np.cumsum([0, *np.bincount(ends.cluster)], dtype=np.uint32),
            crossings=np.zeros(1 + len(ends), np.uint32),
            leaders=np.empty(ends.cluster.max() + 1, np.uint32),
            ring=np.empty(2 * DEEPEST, np.uint32),
        )

    def warm_up(self) -> None:
        """Compile the kernels, or load them from the cache."""
        anneal_pairing(self._pairing, Cooling(1.0, 1.0, 1, 0, 0), np.ones(1, np.int64))

    def improve(
        self, tours: Sequence[Tour], batches: Iterable[Cooling], rng: np.random.Generator
    ) -> Tour:
        """A tour no dearer than any of `tours`. Of the `batches`, only their steps count."""
        best = reduce(self._best_of_both, map(self._deadheads_of, tours))
        state, length, left = seeded(rng), max(1, SWEEPS * len(self._places) // MOVES), 0
        for steps in (batch.steps for batch in batches):
            while steps:
                if not left:
                    self._pair(best)
                    unit, left = self._costs(best).sum() / max(1, len(best)), length
                    heat = HOT[0] * (HOT[1] / HOT[0]) ** rng.random() / COLD
                taken = min(steps, left, 1 + length // 12)
                temperature = float(unit * COLD * heat ** (left / length))
                anneal_pairing(self._pairing, Cooling(temperature, 1.0, 1, 0, taken), state)
                steps, left = steps - taken, left - taken
                if not left:
                    best = self._best_of_both(best, self._paired())
        self._pair(self._best_of_both(best, self._paired()) if left else best)
        return self._route()

    def _best_of_both(self, ours: Deadheads, theirs: Deadheads) -> Deadheads:
        """The cheaper, with each connected piece of their difference that is better in the other.

        Whitley's partition crossover. A piece cannot be taken if that would cut the route in two.
        """
        ours, theirs = sorted([ours, theirs], key=lambda deadheads: self._costs(deadheads).sum())
        union, numbers = np.unique(np.concatenate([ours, theirs]), return_inverse=True)
        counts, others = (
            np.bincount(each, minlength=len(union)) for each in np.split(numbers, [len(ours)])
        )
        differs, (one, other) = counts != others, np.divmod(union, self._size)
        pieces = np.where(differs, _components(one[differs], other[differs], self._size)[one], -1)
        gains = np.bincount(pieces + 1, (counts - others) * self._costs(union))[1:]
        for piece in np.argsort(-gains)[: np.count_nonzero(gains > 0)]:
            trial = np.where(pieces == piece, others, counts)
            joined = self._cluster_at[one[trial > 0]], self._cluster_at[other[trial > 0]]
            if not _components(*joined, len(self._pairing.leaders)).any():
                counts = trial
        return np.repeat(union, counts)

    def _costs(self, deadheads: Deadheads) -> NDArray[np.int64]:
        return np.asarray(self._problem.distance[np.divmod(deadheads, self._size)], np.int64)

    def _between(self, ends: NDArray[np.integer], mates: NDArray[np.integer]) -> Deadheads:
        one, other = np.sort([self._places[ends], self._places[mates]], axis=0).astype(np.int64)
        return np.asarray((one * self._size + other)[one != other])

    def _deadheads_of(self, tour: Tour) -> Deadheads:
        """A mode's number is that of the end at which it starts."""
        route = within_fleet(self._problem, tour, 1, ())
        return self._between(route, np.roll(route ^ 1, 1))

    def _paired(self) -> Deadheads:
        mates = self._pairing.ends.mate
        ends = np.flatnonzero(mates > np.arange(len(mates)))
        return self._between(ends, mates[ends])

    def _pair(self, deadheads: Deadheads) -> None:
        """Give each deadhead an end at both its places, and pair the other ends where they are."""
        at = np.stack(np.divmod(deadheads, self._size), 1).ravel()
        by_place = np.argsort(self._places, kind="stable")
        order, ends = np.argsort(at, kind="stable"), np.empty_like(at)
        rank = np.arange(len(at)) - np.searchsorted(at[order], at[order])
        taken = np.searchsorted(self._places[by_place], at[order]) + rank
        ends[order] = by_place[taken]
        one, other = np.concatenate([ends, np.delete(by_place, taken)]).reshape(-1, 2).T
        table, crossings = self._pairing.ends, self._pairing.crossings
        table.mate[one], table.mate[other], table.slot = other, one, 0
        crossing = np.flatnonzero(table.cluster != table.cluster[table.mate])
        table.slot[crossing] = 1 + np.arange(len(crossing))
        crossings[: 1 + len(crossing)] = [len(crossing), *crossing]

    def _route(self) -> Tour:
        """The pairing falls into rounds. Two that meet at a place become one by trading mates."""
        mates, places = self._pairing.ends.mate.tolist(), self._places.tolist()
        at_place: dict[int, list[int]] = {}
        for end, place in enumerate(places):
            at_place.setdefault(place, []).append(end)
        depot = 2 * self._problem.tasks
        joined: set[int] = set()
        frontier: list[int] = []

        def round_from(first: int) -> list[int]:
            modes = [mates[first ^ 1]]
            while modes[-1] != first:
                modes.append(mates[modes[-1] ^ 1])
            return modes

        def take_in(first: int) -> None:
            ends = [end for mode in round_from(first) for end in (mode, mode ^ 1)]
            joined.update(ends)
            frontier.extend(ends)

        take_in(depot)
        for end in frontier:  # It grows as it is walked.
            for other in at_place.pop(places[end], ()):
                if other not in joined:
                    take_in(other)
                    ours, theirs = mates[end], mates[other]
                    mates[end], mates[theirs], mates[other], mates[ours] = theirs, end, ours, other
        opposite = self._problem.modes.opposite
        return np.asarray(opposite[opposite[round_from(depot)]])  # A loop has only its first mode.


def _components(one: NDArray[np.integer], other: NDArray[np.integer], size: int) -> Indices:
    """For each of `size` things the number of its piece, if each `one` is joined to its `other`."""
    from scipy.sparse import coo_array, csgraph  # Slow to load, and few problems need it.

    graph = coo_array((np.ones(len(one)), (one, other)), shape=(size, size))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1])


def _nearest_ends(problem: Problem, places: Indices) -> Indices:
    """For each end, those of the neighbouring tasks and of the depot, the nearest first."""
    to_depot = np.argsort(problem.distance[DEPOT_PLACE, places[:-2:2]])
    tasks = np.vstack([problem.neighbours, to_depot[: problem.neighbours.shape[1]]])
    tasks = np.column_stack([tasks, np.full(len(tasks), problem.tasks)])
    near = np.column_stack([2 * tasks, 2 * tasks + 1]).repeat(2, axis=0)
    order = np.argsort(problem.distance[places[:, None], places[near]], axis=1, kind="stable")
    return np.take_along_axis(near, order, axis=1).astype(np.uint32)
