"""How much deadheading the sets and ramps of a certificate call for, and on which arcs."""

from typing import NamedTuple, Self

import numpy as np

from islands.model.certificate import Nest, Numbers, Prices, Ramp
from islands.model.errors import SolutionError
from islands.model.paths import runs
from islands.model.relaxation import HOME, Relaxation


class Sets:
    """Which arcs cross each set's border, and how often deadheads must: its `needs`."""

    def __init__(self, relaxation: Relaxation, nests: list[Nest]) -> None:
        arcs = len(relaxation.costs)
        pairs = np.concatenate([relaxation.arcs, relaxation.task_ends], axis=1)
        members = _Members.of(nests, relaxation.size)
        spans = members.spans(pairs, relaxation.size)
        is_arc = spans[0] < arcs
        self._count, self._arcs = sum(len(nest.sizes) for nest in nests), arcs
        self._crossing_arcs = spans[:3, is_arc]

        task_pairs, touched, enclosed, end = spans[:, ~is_arc]
        tasks = task_pairs - arcs
        served = self._sums(1, touched, enclosed)
        has_work = np.minimum(self._sums(1, touched, end), 1)
        visits = np.zeros_like(served)
        for limit in (relaxation.load, relaxation.shift):
            fewest = -(-self._sums(limit.amounts[tasks], touched, end) // limit.most)
            is_anchor = limit.anchors[members.junctions]
            is_away = self._sums(1, members.firsts[is_anchor], members.ends[is_anchor]) == 0
            visits = np.maximum(visits, np.maximum(fewest, has_work) * is_away)
        # Each visit crosses the border twice, and closed walks cross it an even number of times.
        self.needs: list[int] = np.maximum(2 * visits - served, served % 2).tolist()

    def tolls_on_arcs(self, prices: Prices) -> Numbers:
        """For each arc, the sum of the tolls on the borders that it crosses."""
        before = np.zeros(self._count + 1, np.int64)
        np.add.at(before, prices.sets + 1, prices.tolls)
        before, (arcs, touched, enclosed) = before.cumsum(), self._crossing_arcs
        tolls = np.zeros(self._arcs, np.int64)
        np.add.at(tolls, arcs, before[enclosed] - before[touched])
        return tolls

    def _sums(self, amounts: Numbers | int, firsts: Numbers, ends: Numbers) -> Numbers:
        """For each set, the sum of those `amounts` whose span of sets it is in."""
        steps = np.zeros(self._count + 1, np.int64)
        np.add.at(steps, firsts, amounts)
        np.subtract.at(steps, ends, amounts)
        return steps.cumsum()[:-1]


class _Members(NamedTuple):
    """For each junction of each nest, the first set that holds it and the first past the nest."""

    nests: Numbers
    junctions: Numbers
    firsts: Numbers
    ends: Numbers

    @classmethod
    def of(cls, nests: list[Nest], size: int) -> Self:
        for number, (junctions, sizes) in enumerate(nests, 1):
            rising = [0, *sizes.tolist()]
            if rising != sorted(set(rising)) or not 0 < rising[-1] == len(junctions):
                raise SolutionError(f"the sizes of its nest {number} do not rise to its length")
        none = np.empty(0, np.int64)
        junctions = np.concatenate([none, *(nest.junctions for nest in nests)])
        sizes = np.concatenate([none, *(nest.sizes for nest in nests)])
        lengths = np.array([len(nest.junctions) for nest in nests], int)
        counts = np.array([len(nest.sizes) for nest in nests], int)
        owners = np.repeat(np.arange(len(nests)), lengths)
        is_amiss = (junctions < 0) | (junctions >= size)
        is_amiss[1:] |= np.diff(np.sort(owners * size + junctions.clip(0, size - 1))) == 0
        if is_amiss.any():
            number = 1 + owners[is_amiss.argmax()]
            raise SolutionError(f"its nest {number} has an unknown junction, or one twice")
        filled = sizes + np.repeat(lengths.cumsum() - lengths, counts)
        firsts = filled.searchsorted(np.arange(len(junctions)), "right")
        return cls(owners, junctions, firsts, counts.cumsum()[owners])

    def spans(self, pairs: Numbers, size: int) -> Numbers:
        """A column for each nest and each pair of junctions that touches it: the pair, the first
        set that holds one of the two, the first that holds both, and the first past the nest.
        """
        by_junction = np.argsort(pairs, axis=None, kind="stable")
        begins = pairs.ravel()[by_junction].searchsorted(np.arange(size + 1))
        ends = by_junction[runs(begins, self.junctions)]
        rows = np.repeat(np.arange(len(self.junctions)), np.diff(begins)[self.junctions])
        keys = self.nests * size + self.junctions
        sought, by_key = self.nests[rows] * size + pairs[::-1].ravel()[ends], np.argsort(keys)
        others = by_key[keys[by_key].searchsorted(sought) % max(1, len(keys))]
        here, past = self.firsts[rows], self.ends[rows]
        there = np.where(keys[others] == sought, self.firsts[others], past)
        # A pair is met from both its ends. It counts at the earlier, or else at its tail.
        is_head, pair = np.divmod(ends, max(1, pairs.shape[1]))
        return np.array([pair, here, there, past])[:, here + is_head <= there]


class Climb(NamedTuple):
    """What a ramp says: the deadheads on each arc, times its weight, sum to `need` at least."""

    weights: list[int]
    need: int

    @classmethod
    def of(cls, relaxation: Relaxation, ramp: Ramp, number: int) -> Self:
        load, is_inside = relaxation.load, np.isin(np.arange(relaxation.size), ramp.junctions)
        is_low = load.anchors | (np.arange(relaxation.size) == HOME)
        if len(ramp.heights) != relaxation.size or not is_inside.any():
            raise SolutionError(f"its ramp {number} does not fit the junctions")
        if is_inside[is_low].any() or ramp.heights[is_low].any():
            raise SolutionError(f"its ramp {number} does not rise from where trips begin and end")
        heights, demands = ramp.heights.astype(object), load.amounts.astype(object)

        def rises(pairs: Numbers) -> Numbers:
            return np.asarray(abs(heights[pairs[0]] - heights[pairs[1]]))

        def crosses(pairs: Numbers) -> Numbers:
            return np.asarray(is_inside[pairs[0]] != is_inside[pairs[1]]).astype(object)

        ends = relaxation.task_ends
        touches = is_inside[ends].any(axis=0)
        demand, climb = sum(demands[touches]), 2 * min(heights[is_inside])
        trips = -(-demand // load.most)
        unpaid = sum(np.maximum(rises(ends) - np.where(touches, 0, demands), 0))
        excess = max(0, demand + trips * (climb - load.most) - unpaid)
        # Each trip more takes so much off the excess, and crosses the border twice more.
        relief = min(max(0, load.most - climb), excess)
        capped = np.minimum(rises(relaxation.arcs), np.array(excess, object))
        weights = 2 * capped + relief * crosses(relaxation.arcs)
        return cls(weights.tolist(), 2 * excess + relief * (2 * trips - sum(crosses(ends))))
