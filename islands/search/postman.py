"""Between a plan of one long route and the pairing of its tasks' ends."""

from collections.abc import Iterable

import numpy as np

from islands.search.kernels.pairing import DEEPEST, END, Pairing, anneal_pairing
from islands.search.kernels.rng import seeded
from islands.search.kernels.settings import Cooling
from islands.search.plan import ABSENT
from islands.search.problem import DEPOT_PLACE, UNLIMITED, Indices, Problem
from islands.search.shape import ramp
from islands.search.tour import Tour, within_fleet

LONG = 100
"""Tasks. Ruins do as well on fewer."""

FOREIGN = 24
"""How many ends of other clusters a patch tries for each end."""

HEAT = {0.0: 5.0, 0.7: 1.0}
"""Times the schedule's temperature, as a round matures. Clusters lie farther apart than tasks."""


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
        self._ends = ends = np.zeros(2 * len(first_modes), END).view(np.recarray)
        ends.place = np.stack([first_modes["start"], first_modes["end"]], 1).ravel()
        ends.cluster = _clusters(ends.place)
        nearest = _nearest_ends(problem, ends.place)
        is_foreign = ends.cluster[nearest] != ends.cluster[:, None]
        order = np.argsort(~is_foreign, axis=1, kind="stable")[:, :FOREIGN]
        foreign = np.take_along_axis(np.where(is_foreign, nearest, ABSENT), order, axis=1)
        members = np.lexsort((ends.place, ends.cluster)).astype(np.uint32)
        firsts = np.cumsum([0, *np.bincount(ends.cluster)], dtype=np.uint32)
        self._lists = nearest, foreign, members, firsts

    def anneal(
        self, tour: Tour, batches: Iterable[Cooling], maturity: float, rng: np.random.Generator
    ) -> Tour:
        pairing, state = self._pairing_of(within_fleet(self._problem, tour, 1, ())), seeded(rng)
        heat = ramp(HEAT, maturity)
        for cooling in batches:
            anneal_pairing(pairing, cooling._replace(temperature=heat * cooling.temperature), state)
        return self._route_of(pairing)

    def warm_up(self) -> None:
        """Compile the kernels, or load them from the cache."""
        route = np.arange(0, len(self._ends), 2, dtype=np.uint32)
        anneal_pairing(self._pairing_of(route), Cooling(1.0, 1.0, 1, 0, 0), np.ones(1, np.int64))

    def _pairing_of(self, route: Tour) -> Pairing:
        """A mode's number is that of the end at which it starts."""
        ends, left = self._ends.copy(), np.roll(route ^ 1, 1)
        ends.mate[route], ends.mate[left] = left, route
        crossing = np.flatnonzero(ends.cluster != ends.cluster[ends.mate])
        ends.slot[crossing] = 1 + np.arange(len(crossing))
        crossings = np.resize([len(crossing), *crossing], 1 + len(ends)).astype(np.uint32)
        leaders, ring = (
            np.empty(ends.cluster.max() + 1, np.uint32),
            np.empty(2 * DEEPEST, np.uint32),
        )
        return Pairing(self._problem.distance, ends, *self._lists, crossings, leaders, ring)

    def _route_of(self, pairing: Pairing) -> Tour:
        """The pairing falls into rounds. Two that meet at a place become one by trading mates."""
        mates, places = pairing.ends.mate.tolist(), pairing.ends.place.tolist()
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


def _clusters(places: Indices) -> Indices:
    """Of the ends at these `places`, of which each two belong to a task."""
    from scipy.sparse import coo_array, csgraph

    size = int(places.max()) + 1
    tasks = coo_array((np.ones(len(places) // 2), (places[::2], places[1::2])), shape=(size, size))
    labels = csgraph.connected_components(tasks, directed=False)[1]
    return np.unique(labels[places], return_inverse=True)[1].astype(np.uint32)


def _nearest_ends(problem: Problem, places: Indices) -> Indices:
    """For each end, those of the neighbouring tasks and of the depot, the nearest first."""
    to_depot = np.argsort(problem.distance[DEPOT_PLACE, places[:-2:2]])
    tasks = np.vstack([problem.neighbours, to_depot[: problem.neighbours.shape[1]]])
    tasks = np.column_stack([tasks, np.full(len(tasks), problem.tasks)])
    near = np.column_stack([2 * tasks, 2 * tasks + 1]).repeat(2, axis=0)
    order = np.argsort(problem.distance[places[:, None], places[near]], axis=1, kind="stable")
    return np.take_along_axis(near, order, axis=1).astype(np.uint32)
