"""A plan seen from afar: stretches of its routes, bundled into the tasks of a smaller problem.

A ruin moves a few tasks, and so cannot change which route serves a village, or the order of the
villages in a route. The same ruin of bundles can, and the kernels need not know the difference.
"""

import numpy as np
from numpy.typing import NDArray

from islands.model.limits import MAX_COST
from islands.search.problem import FOREVER, MODE, Problem, Records, Shape, common_modes, opposites
from islands.search.shape import regrouped
from islands.search.tour import Tour, bare, closings, deadheads, entry_costs, ways

EVEN_CUTS = 0.05
"""The share of the cuts that fall anywhere. The rest fall on deadheads, by their length."""

FEWEST_IN_A_TRIP = 4
"""No bundle of several tasks fills more of a vehicle or a shift than one part in this many."""

LARGEST_STRAY = 50
"""In the price of a stray bundle, none counts for more tasks than this."""


class Bundles:
    """`problem` and `tour` are the plan with each bundle for a task. They cost what it does."""

    def __init__(self, problem: Problem, tour: Tour, cuts: NDArray[np.bool_]) -> None:
        """`cuts` say which entries of `tour` open a bundle. Bundles have no neighbours yet."""
        is_stop, modes = tour >= 2 * problem.tasks, bare(tour)
        first = np.flatnonzero(cuts)
        lengths = np.diff(first, append=len(tour))
        own = np.asarray(problem.fleet.modes if problem.fleet else problem.modes[None])
        pairs = np.stack([_mode_pairs(problem, table, modes, first, lengths) for table in own])

        # Bundles are numbered by place, as a sweep visits them, and stops keep their order.
        bundles = np.flatnonzero(~is_stop[first])
        bundles = bundles[np.argsort(pairs["start"][0, bundles, 0], kind="stable")]
        self._shift = 2 * (problem.tasks - len(bundles))
        self._first, self._lengths = first[bundles], lengths[bundles]
        self._ways = np.stack([modes, problem.modes["opposite"][modes]])
        tables = [pairs[:, bundles].reshape(len(own), -1), own[:, 2 * problem.tasks :]]
        self.problem = _problem_of(
            problem, np.concatenate(tables, axis=1, dtype=MODE), len(bundles)
        )
        if fleet := self.problem.fleet:
            urgency = np.minimum.reduceat(fleet.urgency[modes // 2], first)[bundles]
            fleet = fleet._replace(urgency=np.r_[urgency, fleet.urgency[problem.tasks :]])
            self.problem = self.problem._replace(fleet=fleet)
        if problem.shape:
            self.problem = self.problem._replace(shape=self._shape(problem, modes))
        self.tour: Tour = tour[first] - np.uint32(self._shift)
        self.tour[bundles] = 2 * np.arange(len(bundles))

    def untie(self, tour: Tour) -> Tour:
        """The tasks of a tour of bundles."""
        is_stop = tour >= 2 * self.problem.tasks
        bundle, turned = np.divmod(np.where(is_stop, 0, tour), 2)
        lengths = np.where(is_stop, 1, self._lengths[bundle])
        entry = np.repeat(np.arange(len(tour)), lengths)
        within = np.arange(len(entry)) - (np.cumsum(lengths) - lengths)[entry]
        within = np.where(turned[entry], lengths[entry] - 1 - within, within)
        tasks = self._ways[turned[entry], self._first[bundle[entry]] + within]
        return np.where(is_stop[entry], tour[entry] + self._shift, tasks).astype(np.uint32)

    def _shape(self, problem: Problem, tour: Tour) -> Shape:
        """A bundle has the ties of its tasks to others, and the streets of its first and last."""
        count, streets = self.problem.tasks, problem.shape.streets
        members = self.untie(2 * np.arange(count, dtype=np.uint32)) // 2
        groups, is_task = np.repeat(np.arange(count), self._lengths), members < problem.tasks
        ends = streets[tour[np.stack([self._first, self._first + self._lengths - 1], 1)], 0]
        both_ways = np.stack([ends, ends[:, ::-1]], 1).reshape(-1, 2)
        usual_size = np.minimum(self._lengths, LARGEST_STRAY).mean()
        return regrouped(problem.shape, members[is_task], groups[is_task])._replace(
            streets=np.concatenate([both_ways, streets[2 * problem.tasks :]]),
            stray_price=round(problem.shape.stray_price * usual_size),
        )


def random_cuts(
    problem: Problem, tour: Tour, size: float, rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Which entries of `tour` open a bundle, for bundles of about `size` tasks."""
    modes, gaps, is_stop = ways(problem, tour), deadheads(problem, tour), tour >= 2 * problem.tasks
    alone = is_stop | _overflows(modes["demand"], problem.capacity // FEWEST_IN_A_TRIP)
    dearest = min(problem.shift // FEWEST_IN_A_TRIP, MAX_COST)
    alone |= _overflows(gaps + modes["service"], dearest)
    forced: NDArray[np.bool_] = alone | np.roll(alone, 1)
    if problem.fleet:
        forced |= np.diff(problem.fleet.urgency[bare(tour) // 2], prepend=0) != 0
    inner = np.where(is_stop | np.roll(is_stop, 1), 0, gaps)
    weights = EVEN_CUTS + (1 - EVEN_CUTS) * inner / max(inner.mean(), 1e-9)
    chances = np.minimum(weights * rng.uniform(0.5, 1.5, len(weights)) / size, 1)
    return forced | _overflows(chances, 1, rng.random())


def window_cuts(problem: Problem, tour: Tour, window: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For bundles of one task at the entries in `window`, and as few as can be elsewhere.

    So that the plan keeps the rules that it did, some other entries stay single too: the last
    urgent task of each stretch, and the stops at both ends of a trip in which something is single.
    """
    costs, is_stop = entry_costs(problem, tour), tour >= 2 * problem.tasks
    alone = closings(tour) | _overflows(costs, MAX_COST // 2)
    alone[window] = True
    if problem.fleet:
        urgency, stretches = problem.fleet.urgency[bare(tour) // 2], np.cumsum(alone)
        for level in range(len(problem.fleet.deadlines)):
            urgent = np.flatnonzero((urgency == level) & ~alone)
            alone[urgent[np.diff(stretches[urgent], append=-1) != 0]] = True
    trips = np.cumsum(np.r_[False, is_stop[:-1]])
    is_live = np.bincount(trips, alone | np.roll(closings(tour), 1), trips[-1] + 2) > 0
    alone |= is_stop & (is_live[trips] | is_live[trips + 1])
    return alone | np.roll(alone, 1)


def _overflows(amounts: NDArray[np.number], limit: int, start: float = 0) -> NDArray[np.bool_]:
    """Where the running total of `amounts` passes a multiple of `limit`."""
    return np.diff((start + np.cumsum(amounts)) // max(1, limit), prepend=0) > 0


def _mode_pairs(
    problem: Problem,
    table: Records,
    modes: Tour,
    first: NDArray[np.intp],
    lengths: NDArray[np.intp],
) -> Records:
    """Each bundle's two modes by one base's `table`. `opposite` only says if it may be turned."""
    distance, along = problem.distance, table[modes]
    against = table[along["opposite"]]
    turns = np.logical_and.reduceat(along["opposite"] != modes, first)

    def service(ways: Records, inner: NDArray[np.int32]) -> NDArray[np.int64]:
        inner[first] = 0
        total = np.add.reduceat(ways["service"] + inner.astype(np.int64), first)
        return np.asarray(np.minimum(total, FOREVER))

    last = first + lengths - 1
    pairs = np.zeros((len(first), 2), MODE)
    forward, backward = pairs.T
    forward["start"], forward["end"] = along["start"][first], along["end"][last]
    forward["service"] = service(along, distance[np.roll(along["end"], 1), along["start"]])
    backward["start"], backward["end"] = against["start"][last], against["end"][first]
    backward["service"] = service(against, distance[against["end"], np.roll(against["start"], 1)])
    backward[~turns] = forward[~turns]
    forward["opposite"] = backward["opposite"] = turns
    # A bundle of several trips has the load of the heaviest. Any that it leaves room for fits.
    trips = np.union1d(first, np.flatnonzero(modes >= 2 * problem.tasks))
    loads = np.add.reduceat(along["demand"], trips)
    forward["demand"] = backward["demand"] = np.maximum.reduceat(loads, trips.searchsorted(first))
    pairs["remoteness"] = distance[table["end"][2 * problem.tasks], pairs["start"]]

    # With turns a place is a whole arc, whose cost is not part of a distance from it or to it.
    first_row = table["end"][0] - table["end"][0] % distance.shape[1]
    is_arc = along["start"] == along["end"] - first_row
    arcs = np.where(is_arc, along["service"] - along["premium"], 0)
    passing = distance[pairs["start"] + first_row, pairs["end"] - first_row].max(axis=1)
    least = pairs["service"].min(axis=1) - passing.astype(np.int64) - arcs[first] - arcs[last]
    premium = np.maximum(least, np.add.reduceat(along["premium"], first, dtype=np.int64))
    forward["premium"] = backward["premium"] = np.minimum(premium, FOREVER)
    return pairs


def _problem_of(problem: Problem, tables: Records, tasks: int) -> Problem:
    tables["opposite"][:, 2 * tasks :] = False
    tables["opposite"] = opposites(tables["opposite"][0])
    fleet = problem.fleet and problem.fleet._replace(modes=tables.view(np.recarray))
    return problem._replace(
        modes=common_modes(tables), neighbours=problem.neighbours[:0], fleet=fleet, tasks=tasks
    )
